"""Every way to pass trains through a crossing place, by dynamic programming.

A move brings a train up to the loop, or takes one from there to the far end. In order of their times at the loop, the
moves of any timetable each depend only on those before them. A label says who is in the loop after some moves, and when
each block and track is next free. A front holds the labels that no other beats in every time.

Labels do not tell trains apart, nor remember how many of each sort have run. Each train earns a price instead, which is
taken off all the times.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from railpipe.solvers.crossings.places import Crossing
from railpipe.solvers.kernels.kernel import kernel
from railpipe.solvers.kernels.struct import FloatRows, Floats, Ints, Struct

NOBODY = -1
_BEAM = 35  # Labels for each way to fill the loop.
_WIDEST = 40_000  # A wider front is given up.


class Passing(Struct):
    """A label is a row. Its times come first: two for each resource, by direction, and then the loop's and the end.

    A track's time is when it is free, or when the train on it may leave. The sort on each track follows, and last the
    trains of each sort so far.
    """

    resources: int
    loop: int
    tracks: int
    sorts: int
    first_track: int
    end: int
    first_count: int
    work: int

    gap: Floats  # By resource, then by the directions of leader and follower.
    # By sort.
    up: Ints
    price: Floats
    stays_on_line: Ints  # 1 if the line behind it is not clear while it waits in the loop.
    # By sort and resource, in the order of travel.
    onward: Floats
    released_at: Ints
    lag: Floats
    quickest: Floats  # By direction and resource, likewise: the least time to the next entry, or to the train's end.
    soonest: Floats  # By direction and resource, in the order of the line: when it may next be entered.


class Passed(NamedTuple):
    """By the number of trains."""

    least_s: Floats  # Their last arrival, less their prices.
    counts: Floats  # And then by sort: those of a way that does so well.


def pass_trains(crossing: Crossing, prices: Floats, trains: int, exact: bool) -> Generator[int, None, Passed | None]:
    """Yields its work as it goes. If not `exact` it is far quicker, and gives good ways but no bound."""
    p = _passing(crossing, prices)
    front = np.zeros((1, p.first_count + p.sorts))
    front[0, p.end + 1 : p.first_count] = NOBODY
    for up, first in ((0, 2 * p.resources - 2), (1, 1)):
        front[0, first] = min(np.array(crossing.first_entry_s)[p.up == up])
    least_s, counts = np.zeros(trains + 1), np.zeros((trains + 1, p.sorts))
    digits = (p.sorts + 1) ** np.arange(p.tracks)
    for moves in range(1, 2 * trains + 1):
        labels = np.empty((len(front) * (p.sorts + 1) * p.tracks, front.shape[1]))
        labels = labels[: _extend(p, front, labels)]
        fillings = (labels[:, p.end + 1 : p.first_count] + 1) @ digits
        if moves % 2 == 0:
            best = np.where(fillings == 0, labels[:, p.end], math.inf).argmin()
            least_s[moves // 2], counts[moves // 2] = labels[best, p.end], labels[best, p.first_count :]
        _catch_up(p, labels)
        order = np.lexsort((labels[:, : p.end + 1].sum(axis=1), fillings))
        front = labels[order]
        front = front[: _thin(p, front, fillings[order], len(front) if exact else _BEAM)]
        if len(front) > _WIDEST:
            return None
        yield p.work + 100 * len(labels)
        p.work = 0
    return Passed(least_s, counts)


def _passing(crossing: Crossing, prices: Floats) -> Passing:
    resources, sorts, tracks = len(crossing.gap_s), crossing.sorts, crossing.tracks
    up, released_at = np.array([sort.up for sort in sorts]), np.array([sort.released_at for sort in sorts])
    onward = np.column_stack([[sort.onward_s for sort in sorts], crossing.to_go_s])
    loop = np.where(up, crossing.loop, resources - 1 - crossing.loop)
    return Passing(
        resources=resources,
        loop=crossing.loop,
        tracks=tracks,
        sorts=len(sorts),
        first_track=2 * resources,
        end=2 * resources + tracks,
        first_count=2 * resources + 2 * tracks + 1,
        gap=np.ravel(crossing.gap_s),
        up=up,
        price=prices,
        stays_on_line=[own[:k].max() > k for own, k in zip(released_at, loop, strict=True)],
        onward=onward.ravel(),
        released_at=released_at.ravel(),
        lag=np.ravel([sort.lag_s for sort in sorts]),
        quickest=np.ravel([onward[up == way].min(axis=0) for way in (0, 1)]),
        soonest=np.zeros(2 * resources),
    )


@kernel
def _extend(p: Passing, front: FloatRows, labels: FloatRows) -> int:
    count = 0
    for row in range(len(front)):
        for track in range(p.tracks):
            waiting = int(front[row, p.end + 1 + track])
            for sort in range(max(waiting, 0), p.sorts if waiting == NOBODY else waiting + 1):
                if _is_clear(p, front[row], p.up[sort] if waiting == NOBODY else 1 - p.up[sort]):
                    for column in range(labels.shape[1]):
                        labels[count, column] = front[row, column]
                    _move(p, labels[count], sort, track)
                    count += 1
    return count


@kernel
def _is_clear(p: Passing, label: Floats, up: int) -> bool:
    """Of the side from which the trains of that direction come."""
    for track in range(p.tracks):
        sort = int(label[p.end + 1 + track])
        if sort != NOBODY and p.stays_on_line[sort] and p.up[sort] == up:
            return False
    return True


@kernel
def _place(p: Passing, up: int, step: int) -> int:
    """From the order of travel to that of the line, or back."""
    return step if up else p.resources - 1 - step


@kernel
def _move(p: Passing, label: Floats, sort: int, track: int) -> None:
    up, own, at = p.up[sort], sort * p.resources, p.first_track + track
    arrives, loop = label[p.end + 1 + track] == NOBODY, _place(p, up, p.loop)
    time = -math.inf if arrives else label[at]
    for step in range(0 if arrives else loop + 1, loop + 1 if arrives else p.resources):
        time = max(time, label[at if step == loop else 2 * _place(p, up, step) + up])
        for held in range(step + 1):
            if p.released_at[own + held] == step and held == loop:
                label[at] = time + p.lag[own + held]
            elif p.released_at[own + held] == step:
                for cell in range(2 * _place(p, up, held), 2 * _place(p, up, held) + 2):
                    gap = p.gap[cell // 2 * 4 + 2 * up + cell % 2]
                    label[cell] = max(label[cell], time + p.lag[own + held] + gap)
        time += p.onward[own + step]
    if arrives:
        label[at], label[p.end + 1 + track] = time, sort
        label[p.first_count + sort] += 1
        for cell in range(p.end + 1):
            label[cell] -= p.price[sort]
    else:
        label[p.end], label[p.end + 1 + track] = max(label[p.end], time), NOBODY
    _sort_tracks(p, label)


@kernel
def _sort_tracks(p: Passing, label: Floats) -> None:
    for last in range(1, p.tracks):
        for track in range(last, 0, -1):
            at, on = p.first_track + track, p.end + 1 + track
            if (label[on], label[at]) < (label[on - 1], label[at - 1]):
                label[on], label[on - 1], label[at], label[at - 1] = label[on - 1], label[on], label[at - 1], label[at]


@kernel
def _catch_up(p: Passing, labels: FloatRows) -> None:
    """Raise each time to the soonest that any train could use it, so that labels differ only in what matters."""
    for row in range(len(labels)):
        label = labels[row]
        label[p.end] = max(label[p.end], min(_run_quickest(p, label, 0), _run_quickest(p, label, 1)))
        for track in range(p.tracks):
            sort, soonest = int(label[p.end + 1 + track]), min(p.soonest[p.loop], p.soonest[p.resources + p.loop])
            if sort != NOBODY:
                soonest = p.soonest[p.up[sort] * p.resources + p.loop + 2 * p.up[sort] - 1]
            label[p.first_track + track] = max(label[p.first_track + track], soonest)
        label[2 * p.loop] = label[2 * p.loop + 1] = 0.0


@kernel
def _run_quickest(p: Passing, label: Floats, up: int) -> float:
    """Gives the soonest that the next train of that direction can end."""
    time = -math.inf
    for step in range(p.resources):
        place, free, waiting = _place(p, up, step), math.inf, math.inf
        if place == p.loop:
            for track in range(p.tracks):
                free, sort = min(free, label[p.first_track + track]), int(label[p.end + 1 + track])
                if sort != NOBODY and p.up[sort] == up:
                    waiting = min(waiting, label[p.first_track + track])
        else:
            free = label[2 * place + up] = max(time, label[2 * place + up])
        time = p.soonest[up * p.resources + place] = max(time, free)
        time = min(time + p.quickest[up * p.resources + step], waiting)
    return time


@kernel
def _thin(p: Passing, labels: FloatRows, fillings: Floats, most: int) -> int:
    """Move to the top those that no earlier one with the same filling of the loop beats. Gives how many there are."""
    first = kept = 0
    for row in range(len(labels)):
        if row and fillings[row] != fillings[row - 1]:
            first = kept
        if kept - first < most and not _is_beaten(p, labels, row, first, kept):
            for column in range(labels.shape[1]):
                labels[kept, column] = labels[row, column]
            kept += 1
    return kept


@kernel
def _is_beaten(p: Passing, labels: FloatRows, row: int, first: int, kept: int) -> bool:
    for other in range(kept - 1, first - 1, -1):
        cell = p.end
        while cell >= 0 and labels[other, cell] <= labels[row, cell]:
            cell -= 1
        if cell < 0:
            p.work += kept - other
            return True
    p.work += kept - first
    return False
