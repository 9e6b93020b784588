"""A bound on the objective of every layout, from what a meet costs wherever its loop is.

Each of two trains that meet leaves only a headway after the other has cleared, so between them they stand for both of
those times. Or they do not meet on the stretch, and one is held until the other is through.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, quicksum

from railpipe.input.study.traction import types_with_traction
from railpipe.model.problem import Journey, Spacing, compile_railway
from railpipe.solvers.budget import Budget
from railpipe.solvers.exact.prover import cost_alone
from railpipe.solvers.scip import scip_model
from railpipe.stages.sidings.line import Line

_NODES = 2_000


class _Pass(NamedTuple):
    """One train over one stretch. Times are those with the railway to itself."""

    train: int
    outward: bool
    entry: int  # Events of its journey.
    exit: int
    entry_s: int
    exit_s: int
    clearing_s: int  # The least, wherever the loops are, as is the next.
    block_s: int
    waits: list[Any]  # Its share of each meet.


class _Gaps(NamedTuple):
    meeting_s: int
    following_s: int
    by_blocks: bool  # Whether a train enters a section only once the one ahead has cleared it.


def least_objective(line: Line, budget: Budget) -> float:
    """Only opposing trains count, and only on stretches that are single track throughout."""
    problem = compile_railway(railway := line.railway(line.unmoved), line.objective)
    # Traction's times are rounded in each section, so a layout can gain a second there.
    rounding_s = bool(types_with_traction(line.study)) * sum(len(stretch.sections) for stretch in line.sliding)
    # Trains that are under way may be excused from headways, and those with a choice may go another way.
    journeys = {k: routes[0] for k, routes in enumerate(problem.journeys) if not routes[1:] and railway.now_s is None}
    model = scip_model()
    late = {k: [model.addVar() for _ in journey.earliest_s] for k, journey in journeys.items()}  # Than alone.
    for number, stretch in enumerate(line.sliding):
        names = {row.id for row in stretch.sections if row.tracks == 1}
        spacings = [own.spacing for own in problem.resources if own.kind == "track" and own.place in names]
        if len(spacings) == len(stretch.sections):
            passes = [own for k, journey in journeys.items() for own in _passes(line, number, k, journey)]
            _add_meets(model, passes, late, _least_gaps(spacings), 2 * rounding_s)
    costs, last = [], model.addVar()
    for train, journey in journeys.items():
        alone_s, own = journey.times_alone(), late[train]
        for event, least_s in enumerate(journey.course.least_s[:-1]):
            model.addCons(own[event + 1] >= own[event] + alone_s[event] + least_s - alone_s[event + 1])
        for event, due_s, weight in journey.charges:
            costs.append(last if problem.makespan else model.addVar())
            model.addCons(costs[-1] >= weight * (own[event] + alone_s[event] - due_s - 2 * rounding_s))
    model.setObjective(last if problem.makespan else quicksum(costs))
    model.setParams({"limits/nodes": _NODES, "limits/time": min(budget.seconds_left, 1e9)})
    model.optimizeNogil()
    return max(math.floor(round(model.getDualbound(), 4) * 100) / 100, 0.0 if rounding_s else cost_alone(problem))


def _least_gaps(spacings: list[Spacing]) -> _Gaps:
    pairs = [(own, a, b) for own in spacings for a, b in product(range(len(own.heading)), repeat=2)]
    meeting_s, following_s = (
        min(own.gap_s[a][b] for own, a, b in pairs if own.heading[a] * own.heading[b] == sign) for sign in (-1, 1)
    )
    return _Gaps(meeting_s, following_s, not any(own.follows[a][b] for own, a, b in pairs))


def _passes(line: Line, number: int, train: int, journey: Journey) -> Iterator[_Pass]:
    """The first in each direction."""
    places, own, alone_s = line.sliding[number].places, journey.train, journey.times_alone()
    steps, spacing_km = list(pairwise(own.path)), line.settings.min_spacing_km
    for outward, step in ((True, places[:2]), (False, places[:-3:-1])):
        if step in steps:
            first, running = steps.index(step), line.timings[number].of(own.name, own.train_type, outward).running
            lengths_km = np.diff(running.marks_km)
            paces = (np.diff(running.elapsed_s)[lengths_km > 0] / lengths_km[lengths_km > 0]).tolist()
            # A section's time is rounded, and a long train may clear on the sections beyond.
            beyond = (1000 * leg.run_s / leg.section.length_m for leg in own.legs)
            pace = min(min(paces) - 1 / max(spacing_km, 1e-9), *beyond)
            clearing_s, block_s = (int(max(0, pace) * km) for km in (own.length_m / 1000, spacing_km))
            entry, leaves = 2 * first, 2 * (first + len(places)) - 3
            yield _Pass(train, outward, entry, leaves, alone_s[entry], alone_s[leaves], clearing_s, block_s, [])


def _add_meets(model: Model, passes: list[_Pass], late: dict[int, list[Any]], gaps: _Gaps, rounding_s: int) -> None:
    """One stand can serve several meets. So each counts only what the next train from that side cannot share."""
    ways = [[own for own in passes if own.outward == outward] for outward in (True, False)]
    blocks_s = [min((own.block_s for own in way), default=0) * gaps.by_blocks for way in ways]
    for pair in product(*ways):
        overlaps_s = [one.exit_s + gaps.meeting_s - other.entry_s - rounding_s for one, other in (pair, pair[::-1])]
        if min(overlaps_s) <= 0 or pair[0].train == pair[1].train:
            continue
        stand_s = min(
            2 * gaps.meeting_s + pair[0].clearing_s + pair[1].clearing_s,
            *(gaps.following_s + block_s + own.clearing_s for own, block_s in zip(pair, blocks_s, strict=True)),
        )
        held = [model.addVar(vtype="B") for _ in pair]
        for own, overlap_s, is_held in zip(pair[::-1], overlaps_s, held, strict=True):
            model.addCons(late[own.train][own.entry] >= overlap_s * is_held)
            own.waits.append(model.addVar())
        model.addCons(pair[0].waits[-1] + pair[1].waits[-1] >= stand_s * (1 - quicksum(held)))
    for own in passes:
        model.addCons(late[own.train][own.exit] >= late[own.train][own.entry] + quicksum(own.waits))
