"""Share a long timetable among several searches: each rolls through one stretch, and the stretches are then joined."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railpipe.solvers.flat.arrays import NO_LIMIT, FlatProblem
from railpipe.solvers.flat.assemble import Schedule
from railpipe.solvers.kernels.struct import Ints

# A seam spoils about as many trains as are under way at once. A stretch must have many times that to be worth it.
LEAST_TRAINS_A_SEAM = 25


class Stretch(NamedTuple):
    """Places in the order of departure. It is rolled from `since` to `until`, so that its ends meet real traffic."""

    since: int
    first: int
    end: int
    until: int


def stretches(problem: FlatProblem, schedule: Schedule, most: int) -> tuple[list[Stretch], int]:
    """At most so many stretches, and how many the timetable is long enough for."""
    under_way = most_under_way(problem, schedule)
    room = max(1, problem.trains // (LEAST_TRAINS_A_SEAM * under_way))
    count = min(most, room)
    bounds = [problem.trains * number // count for number in range(count + 1)]
    shares = [
        Stretch(max(0, first - 2 * under_way), first, end, min(problem.trains, end + under_way))
        for first, end in pairwise(bounds)
    ]
    return shares, room


def most_under_way(problem: FlatProblem, schedule: Schedule) -> int:
    starts, ends = (np.sort(times) for times in _spans(problem, schedule))
    return int((np.arange(1, problem.trains + 1) - np.searchsorted(ends, starts)).max(initial=1))


def join(problem: FlatProblem, order: Sequence[int], parts: Sequence[tuple[Stretch, Schedule]]) -> Schedule:
    """Each stretch from its own schedule, but for the trains that are still under way when the next begins."""
    time, active = np.zeros((2, problem.events), np.int64)
    next_start = NO_LIMIT
    for stretch, schedule in reversed(parts):
        starts, ends = _spans(problem, schedule)
        own = np.array(order[stretch.first : stretch.end])
        taken = np.isin(problem.train, own[ends[own] < next_start])
        time[taken], active[taken] = schedule.time[taken], schedule.active[taken]
        next_start = starts[own].min()
    return Schedule(time, active)


def _spans(problem: FlatProblem, schedule: Schedule) -> tuple[Ints, Ints]:
    """By train: when it first takes a resource, and its last event."""
    on_resource = schedule.active * np.diff(problem.first_use) > 0
    ends = np.maximum.reduceat(schedule.time * schedule.active, problem.first_event[:-1])
    starts = np.minimum.reduceat(np.where(on_resource, schedule.time, NO_LIMIT), problem.first_event[:-1])
    return np.minimum(starts, ends), ends
