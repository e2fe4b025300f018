"""The assessment models, and the pieces that they share."""
