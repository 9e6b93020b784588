"""The days on which trains run, and the one day that a study is made of."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from railpipe.faults import Fault, StudyError

DAY_S = 86_400


@dataclass
class Calendar:
    """Days are ordinals. Each span has a first day, a last, and a flag for each weekday from Monday."""

    spans: list[tuple[int, int, tuple[bool, ...]]] = field(default_factory=list)
    exceptions: dict[int, bool] = field(default_factory=dict)

    def __contains__(self, day: int) -> bool:
        if day in self.exceptions:
            return self.exceptions[day]
        return any(first <= day <= last and weekdays[(day - 1) % 7] for first, last, weekdays in self.spans)

    def changes(self) -> Iterator[int]:
        """From each of these days to the next, one week is like another."""
        for first, last, _ in self.spans:
            yield from (first, last + 1)
        for day in self.exceptions:
            yield from (day, day + 1)


def choose_day(
    calendars: Mapping[str, Calendar], trains: Mapping[str, int], wanted: dt.date | None, source: str
) -> dt.date:
    """`wanted`, or else the first of the days with most trains. `trains` counts those that keep each calendar."""
    used = [(calendars[name], count) for name, count in trains.items() if name in calendars and count]

    def trains_on(day: int) -> int:
        return sum(count for calendar, count in used if day in calendar)

    if wanted and trains_on(wanted.toordinal()):
        return wanted
    changes = {change for calendar, _ in used for change in calendar.changes()}
    days = sorted({change + later for change in changes for later in range(-7, 7)})
    served = {day: count for day in days if 0 < day <= dt.date.max.toordinal() and (count := trains_on(day))}
    if not served:
        raise StudyError(Fault(source, "no train runs on any day", "Check its calendar."))
    first, busiest, last = map(dt.date.fromordinal, (min(served), max(served, key=served.__getitem__), max(served)))
    if wanted:
        cure = f"Trains run from {first} to {last}, and most on {busiest}."
        raise StudyError(Fault(source, f"no train runs on {wanted}", cure))
    return busiest


def day_assumed(day: dt.date, wanted: dt.date | None) -> str:
    why = "" if wanted else ", the busiest day (`--date` chooses another)"
    return f"The trains are those of {day:%A} {day}{why}. Those of the day before that run past midnight are left out."
