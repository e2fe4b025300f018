"""Management procedures, tried on operating models."""
