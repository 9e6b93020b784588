"""Start from the order of trains in another timetable, which may be of a network with other works."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from railpipe.capacity.kinds import Kind
from railpipe.capacity.packing.arrays import NONE, Pool
from railpipe.capacity.packing.packer import Snapshot
from railpipe.network.railway import Run, Train

Moment = tuple[float, int, int]  # Its time, then arrivals before departures, then the event.


def snapshot_like(pool: Pool, kinds: Sequence[Kind], runs: Iterable[tuple[int, Run]], fixed: Snapshot) -> Snapshot:
    """`runs` come with their kinds. A train that finds no track free at its old time is left out."""
    moments: dict[int, Moment] = {event: (pool.earliest_s[event], event % 2, event) for event in fixed.order.tolist()}
    spare = pool.first_train[:-1].tolist()
    for kind, run in runs:
        if spare[kind] < pool.first_train[kind + 1] and (times := _times(kinds[kind].train, run)):
            first = int(pool.first_event[spare[kind]])
            moments |= {first + k: (time, k % 2, first + k) for k, time in enumerate(times)}
            spare[kind] += 1
    order = sorted(moments, key=moments.__getitem__)
    tracks, stranded = _take_tracks(pool, order, moments)
    kept = [event for event in order if pool.train[event] not in stranded]
    return Snapshot(np.array(kept, np.int64), np.array([tracks.get(event, NONE) for event in kept], np.int64))


def _times(train: Train, run: Run) -> list[float] | None:
    """For each event. Those at a location that the run does not know come in proportion to the running times."""
    if (run.path[0], run.path[-1]) != (train.path[0], train.path[-1]):
        return None
    alone, known, old, position = train.unhindered(), [], [], 0
    for k, place in enumerate(train.path):
        if place in run.path[position:]:
            position = run.path.index(place, position)
            known += [2 * k, 2 * k + 1]
            old += [run.arrival_s[position], run.departure_s[position]]
    steps = np.ravel([alone.arrival_s, alone.departure_s], "F") + np.arange(2 * len(train.calls)) * 1e-6
    times = np.interp(steps, steps[known], old)[:-1]
    times[2::2] = np.maximum(times[2::2], times[1::2] + 1e-3)  # A leg that takes no time still ends after it starts.
    return times.tolist() if (np.diff(times) >= 0).all() else None


def _take_tracks(pool: Pool, order: list[int], moments: dict[int, Moment]) -> tuple[dict[int, int], set[int]]:
    """The track of each event, and the trains that are stranded without one."""
    tracks: dict[int, int] = {}
    stranded: set[int] = set()
    holders: dict[int, list[int]] = defaultdict(list)

    def in_the_way(event: int, track: int) -> set[int]:
        ahead = set()
        for leader in holders[track]:
            follows = pool.follow[leader] and pool.heading[leader] == pool.heading[event]
            if moments[pool.release[leader]] > moments[event + 1 if follows else event]:
                ahead.add(pool.train[leader])
        return ahead - stranded - {pool.train[event]}

    for event in (event for event in order if pool.first_choice[event] < pool.last_choice[event]):
        choices = pool.choice[pool.first_choice[event] : pool.last_choice[event]].tolist()
        if pool.kind[pool.train[event]] == NONE:
            stranded |= in_the_way(event, choices[0])
        track = next((track for track in choices if not in_the_way(event, track)), NONE)
        if track == NONE:
            stranded.add(pool.train[event])
        else:
            tracks[event] = track
            holders[track] = [*(e for e in holders[track] if moments[pool.release[e]] > moments[event]), event]
    return tracks, stranded
