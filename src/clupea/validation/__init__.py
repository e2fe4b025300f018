"""Checks of the input tables against their schemas."""
