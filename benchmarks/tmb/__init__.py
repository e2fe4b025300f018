"""sca_am2 in TMB, sampled by Stan: the strongest peer."""
