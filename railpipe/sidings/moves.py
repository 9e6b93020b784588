"""Layouts to try next. Sliding loops cannot change where trains meet, and these can."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from railpipe.sidings.line import Line
from railpipe.sidings.plan import Plan
from railpipe.sidings.room import Layout

_FIRM = 100  # How much more it matters that the loop chosen gets where it is sent, than that others stay.


def spread_evenly(line: Line, random: Generator | None = None) -> Layout | None:
    """Equal distances between loops, give or take a random part of one."""
    wanted_km = []
    for stretch in line.sliding:
        places = np.arange(1.0, len(stretch.sections))
        places += 0 if random is None else random.uniform(-0.9, 0.9, len(places))
        wanted_km.append(np.sort(places) * stretch.marks_km[-1] / len(stretch.sections))
    return _nearest(line, np.concatenate(wanted_km))


def disturbed(plan: Plan, random: Generator) -> Layout | None:
    """Send one loop to where a waiting train would have met the other, or anywhere; or shake a few neighbours."""
    line, at_km, choice = plan.line, plan.line.original_km + plan.layout / 1000, random.random()
    loop, target_km = (_missed_meet(plan, random) if choice < 0.6 else None) or (int(random.integers(len(at_km))), None)
    stretch = bisect_right(line.first_loop, loop) - 1
    first, end, length_km = *line.first_loop[stretch : stretch + 2], line.sliding[stretch].marks_km[-1]
    if target_km is None and choice < 0.8:
        shaken = slice(max(first, loop - 1), min(end, loop + 2))
        at_km[shaken] += random.normal(0, 0.4 * length_km / (end - first + 1), shaken.stop - shaken.start)
        at_km[first:end].sort()
        return _nearest(line, at_km)
    if target_km is None:
        target_km = random.uniform(0, length_km)
    else:
        loop = first + int(np.argmin(np.abs(at_km[first:end] - target_km) * random.exponential(1, end - first)))
    # Loops keep their order, so those between the one taken and the target each move up by one place.
    at_km[loop] = target_km
    at_km[first:end].sort()
    return _nearest(line, at_km, np.where(at_km == target_km, _FIRM, 1))


def _missed_meet(plan: Plan, random: Generator) -> tuple[int, float] | None:
    """A loop where a train waits, chosen by what the wait costs, and how far on the train would get in half of it."""
    graph, passes = plan.graph, list(plan.line.passes(plan.graph))
    arrivals = np.array([2 * one.leg + 1 for one in passes], np.int64)
    waited_s = graph.planned_s[arrivals + 1] - graph.planned_s[arrivals]
    costs = waited_s * np.array([train.weight for train in graph.trains])[graph.train_of[arrivals]]
    if not costs.any():
        return None
    chosen = random.choice(len(passes), p=costs / costs.sum())
    _, loop, outward, timing = passes[chosen]
    there_s = timing.running.time_s(plan.line.original_km[loop] + plan.layout[loop] / 1000)
    return loop, timing.running.position_km(there_s + (1 if outward else -1) * waited_s[chosen] / 2)


def _nearest(line: Line, wanted_km: NDArray, firmness: NDArray | None = None) -> Layout | None:
    return line.room.nearest(1000 * (wanted_km - line.original_km), firmness)
