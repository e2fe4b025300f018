"""The result store, and what can be proved from it."""
