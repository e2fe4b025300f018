"""Harvest advice for Pacific herring. The public Python interface is `clupea.api`."""
