"""The whole railway: its track and its traffic."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from railpipe.railway.infrastructure import Closure, Location, Section
from railpipe.railway.trains import Run, Train

Timetable = Mapping[str, Run]


@dataclass(frozen=True, slots=True)
class MixRow:
    """One kind of traffic for capacity. Its train may leave at 0:00 and keeps only its dwells."""

    corridor: str
    weight: float
    train: Train


@dataclass(frozen=True, slots=True)
class Railway:
    locations: Mapping[str, Location]
    sections: Mapping[str, Section]
    trains: tuple[Train, ...] = ()
    mix: tuple[MixRow, ...] = ()
    closures: tuple[Closure, ...] = ()
    period_s: int = 86_400
    cycle_s: int | None = None  # The trains run again every cycle, and the cycles must not conflict.
