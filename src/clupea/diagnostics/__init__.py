"""Retrospectives, residuals, profiles and self-tests, for any model."""
