"""Good schedules that differ from each other, and ways to cross two of them."""

from __future__ import annotations

import threading

import numpy as np
from numpy.typing import NDArray

from railpipe.solvers.flat.arrays import NO_LIMIT, FlatProblem
from railpipe.solvers.flat.assemble import Schedule
from railpipe.solvers.kernels.struct import Ints

Member = tuple[float, Schedule]
Flags = NDArray[np.bool_]


class Stock:
    """Searches on several threads share one."""

    def __init__(self) -> None:
        self.members: list[Member] = []  # The best first. Replaced whole, so it may be read at any time.
        self._lock = threading.Lock()

    def add(self, member: Member) -> None:
        with self._lock:
            self.members = sorted([*self.members, member], key=lambda own: own[0])

    def offer(self, child: Member, stride: int, near: float) -> None:
        """It must beat the member most like it, or the worst if all are further than `near`. So no kind takes over."""
        with self._lock:
            distances = [distance(child[1], schedule, stride) for _, schedule in self.members]
            rival = int(np.argmin(distances)) if min(distances) <= near else len(distances) - 1
            if child[0] < self.members[rival][0]:
                others = self.members[:rival] + self.members[rival + 1 :]
                self.members = sorted([*others, child], key=lambda own: own[0])


def far_apart(one: Schedule, other: Schedule, stride: int) -> Flags:
    """By event."""
    return (np.abs(one.time - other.time) > stride / 2) & (one.active & other.active > 0)


def distance(one: Schedule, other: Schedule, stride: int) -> float:
    return float(far_apart(one, other, stride).sum() / one.active.sum())


def crossed(first: Schedule, second: Schedule, from_second: Flags) -> Schedule:
    """It has conflicts where the two meet."""
    time, active = np.where(from_second, second.time, first.time), np.where(from_second, second.active, first.active)
    return Schedule(time, active)


def after_time(problem: FlatProblem, first: Schedule, second: Schedule, time: int) -> Flags:
    """By event: from where each train, at that time in the first, is next on a way that both take."""
    events, shared = np.arange(problem.events), (first.active & second.active > 0) & (first.time >= time)
    return events >= np.minimum.reduceat(np.where(shared, events, NO_LIMIT), problem.first_event[:-1])[problem.train]


def of_trains(problem: FlatProblem, trains: Ints | list[int]) -> Flags:
    return np.isin(problem.train, trains)
