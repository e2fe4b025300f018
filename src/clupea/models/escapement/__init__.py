"""The escapement model (Haist et al. 1988, section 2)."""
