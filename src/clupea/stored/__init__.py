"""Reading stored results back, as the steps and the Python interface do."""
