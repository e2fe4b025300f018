"""Pooling the rare age classes of a sample."""

import numpy as np

from clupea.arrays import Floats, Ints


def pooling_bins(observed: Floats, min_proportion: float) -> Ints:
    """A rare age joins the next older age that is not rare; trailing ones join the last bin."""
    common = observed > min_proportion
    bins: Ints = np.cumsum(common, axis=-1) - common
    last: Ints = np.maximum(common.sum(axis=-1, keepdims=True) - 1, 0)
    return np.minimum(bins, last)
