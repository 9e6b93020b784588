"""The `programme` block."""

from railpipe.study.settings.base import StageSettings


class ProgrammeSettings(StageSettings):
    pass
