"""The result tables: their columns, their rows, and the files that hold them."""
