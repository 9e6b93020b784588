"""The `capacity` block."""

from typing import Literal

from railpipe.study.settings.base import StageSettings


class CapacitySettings(StageSettings):
    measures: tuple[Literal["theoretical", "absolute", "actual"], ...] = ("theoretical",)
    """Which capacities to find."""
    corridor_shares: Literal["fixed", "free"] = "fixed"
    """Whether all corridors scale together, or each alone."""
