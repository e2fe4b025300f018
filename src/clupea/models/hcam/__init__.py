"""HCAMv2 (Christensen et al. 2010; Cleary et al. 2010, appendix B)."""
