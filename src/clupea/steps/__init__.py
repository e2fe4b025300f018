"""One module for each rule: read the inputs, call the science, write the files."""
