"""The `pacing` block."""

from railpipe.study.settings.base import StageSettings


class PacingSettings(StageSettings):
    pass
