"""One stock's observations, and the names of stocks, gears and surveys."""
