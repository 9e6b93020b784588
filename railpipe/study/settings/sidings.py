"""The `sidings` block."""

from railpipe.study.settings.base import StageSettings


class SidingsSettings(StageSettings):
    pass
