"""The age-structured model of the 1987 assessment (Haist et al. 1988, section 3)."""
