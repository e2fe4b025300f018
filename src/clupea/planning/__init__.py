"""From the config and the prepared data to every task of a run, and its key."""
