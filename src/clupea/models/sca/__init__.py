"""The iSCAM-compatible catch-at-age model, cases AM1 and AM2 (Kronlund et al. 2018)."""
