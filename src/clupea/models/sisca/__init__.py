"""SISCA, the spatially integrated statistical catch-at-age model (Cox et al. 2020)."""
