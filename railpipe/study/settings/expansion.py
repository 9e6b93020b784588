"""The `expansion` block."""

from pydantic import NonNegativeFloat

from railpipe.study.settings.base import StageSettings


class ExpansionSettings(StageSettings):
    budgets: tuple[NonNegativeFloat, ...] = (0,)
    """The most that each plan may spend."""

    def also_reads(self) -> tuple[str, ...]:
        return ("capacity.corridor_shares",)
