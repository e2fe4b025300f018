"""Planning a run, executing its jobs and publishing its results."""
