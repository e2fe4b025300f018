"""Simulated data and closed-loop evaluation."""
