"""Finding, loading and checking the models that users write."""
