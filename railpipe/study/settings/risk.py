"""The `risk` block."""

from railpipe.study.settings.base import StageSettings


class RiskSettings(StageSettings):
    pass
