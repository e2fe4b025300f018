"""The data, control and projection files of iSCAM, read and written."""
