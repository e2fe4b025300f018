"""The typed config: its keys, how files and flags combine, and its error messages."""
