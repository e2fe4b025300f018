"""Why the advice moved, and what it rests on: the bridge, and the influence of observations."""
