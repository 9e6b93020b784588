"""The trains of a timetable as they run in the period."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from railpipe.railway import Railway, Run, Timetable, Train


def routes_taken(railway: Railway, timetable: Timetable) -> Iterator[tuple[Train, Run]]:
    """Each train of the railway that the timetable has, on the route that it takes there."""
    for train in railway.trains:
        if run := timetable.get(train.name):
            yield from [(route, run) for route in train.routes if route.path == run.path][:1]


def rear_clears_s(train: Train, run: Run, k: int) -> int:
    ahead, from_departure, lag_s = train.legs[k].clearing
    return (run.departure_s if from_departure else run.arrival_s)[k + ahead] + lag_s


def every_cycle(railway: Railway, timetable: Timetable) -> tuple[Railway, Timetable]:
    """A cyclic timetable and its closures, written out from the first cycle to the end of the period."""
    if not railway.cycle_s:
        return railway, timetable
    trains, runs = [], {}
    for cycle, later_s in enumerate(range(0, railway.period_s, railway.cycle_s)):
        for train, run in routes_taken(railway, timetable):
            calls = tuple(replace(call, fixed_arrival_s=None, fixed_departure_s=None) for call in train.calls)
            name = f"{train.name}@{cycle + 1}"
            trains.append(replace(train, name=name, calls=calls, due_s=train.due_s + later_s, alternatives=()))
            runs[name] = run.later(later_s)
    closures = tuple(
        replace(closure, start_s=max(0, start_s), end_s=start_s + closure.end_s - closure.start_s)
        for closure in railway.closures
        for start_s in range(closure.start_s % railway.cycle_s - railway.cycle_s, railway.period_s, railway.cycle_s)
        if start_s + closure.end_s - closure.start_s > 0
    )
    return replace(railway, trains=tuple(trains), closures=closures, cycle_s=None), runs
