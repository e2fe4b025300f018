"""From spawn surveys to the spawn index."""
