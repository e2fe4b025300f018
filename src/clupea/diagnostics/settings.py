"""Settings of the retrospectives and of the `diagnostics` target."""

from typing import Any

from pydantic import Field

from clupea.settings import Settings

# The cases that Cleary et al. 2010 (section 7) list as outstanding.
OUTSTANDING_CASES: dict[str, dict[str, dict[str, Any]]] = {
    "constant_m": {"hcam": {"constant_m": True}},
    "tight_m_walk": {"hcam": {"m_step_sd": 0.05}},
    "steepness_0.74": {"hcam": {"fixed_steepness": 0.74}},
    "gillnet_full_from_8": {"hcam": {"gillnet_full_from_age": 8}},
}


class RetrospectiveSettings(Settings):
    peels: int = Field(10, ge=0, le=100, description="Years to take off, one at a time.")
    posterior: bool = Field(False, description="Sample each peel's posterior too.")


class DiagnosticSettings(Settings):
    jitter_starts: int = Field(20, ge=0, le=10_000, description="Fits from scattered starts.")
    jitter_sd: float = Field(0.3, gt=0, description="SD of the scatter, on the unbounded scale.")
    profile_points: int = Field(
        5, ge=0, le=100, description="Points of a profile on each side of the mode."
    )
    self_test_replicates: int = Field(
        50, ge=0, le=10_000, description="Data sets simulated from the fit, and refitted."
    )
    sensitivity: dict[str, dict[str, dict[str, Any]]] = Field(
        OUTSTANDING_CASES,
        description="Named cases, each of settings by model. Default: four cases for hcam.",
    )
