"""Forecasts, control rules, reference points and production."""
