"""One module per kind of stored result: read the inputs, call the science, write the files."""
