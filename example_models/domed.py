"""`sca_am2` with one assumption changed: the oldest fish may be too large for the gillnet."""

import numpy as np

from clupea.modelling import Parameter, ScaAm2, normal


class DomedSettings(ScaAm2.Settings):
    peak_age: int = 6


class Domed(ScaAm2):
    Settings = DomedSettings

    def parameters(self):
        decline = Parameter("gillnet_decline", 0.0, prior=lambda x: normal(x, 0, 0.3))
        return [*super().parameters(), decline]

    def selectivity(self, p):
        """By year, gear and age. Past the peak, the gillnet's falls by one factor at each age."""
        gillnet = np.equal(self.data.gears, "roe_gillnet")[:, None]
        years_past = np.maximum(self.data.ages - self.settings.peak_age, 0)
        return super().selectivity(p) * np.exp(-p["gillnet_decline"] * gillnet * years_past)
