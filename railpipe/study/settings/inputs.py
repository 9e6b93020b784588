"""The `inputs` block."""

from railpipe.study.settings.base import Settings


class Inputs(Settings):
    """Paths are relative to the study file."""

    locations: str | None = None
    """Loops, halts and signals."""
    sections: str | None = None
    """The track between them."""
    train_types: str | None = None
    """Speeds, lengths and priorities."""
    running_times: str | None = None
    """Times over sections, where speeds will not do."""
    trains: str | None = None
    """The trains to timetable."""
    stops: str | None = None
    """Dwells and earliest departures on the way."""
    mix: str | None = None
    """The traffic for capacity."""
    profile: str | None = None
    """Speeds and gradients along sections."""
    closures: str | None = None
    """Tracks closed for a time."""
    works: str | None = None
    """Works on offer, to choose among by timetable."""
    timetable: str | None = None
    """A timetable made earlier or elsewhere."""

    def files(self) -> tuple[str, ...]:
        """Every file that the tables come from."""
        return tuple(dict.fromkeys(path for _, path in self if path))
