"""Place the movable loops.

Positions for given orders and orders for given positions alternate, as Higgins, Ferreira and Kozan do. That stops at a
local optimum, so several starts are each disturbed again and again, and from time to time the worse half give up and
join the best.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from railpipe.network.railway import Timetable
from railpipe.orders.reorder import reordered
from railpipe.progress import progress
from railpipe.sidings.effort import Effort
from railpipe.sidings.line import Line
from railpipe.sidings.moves import disturbed, spread_evenly
from railpipe.sidings.plan import Plan
from railpipe.sidings.positions import settle_ties, slide_loops
from railpipe.sidings.room import Layout

_ROUNDS = 5
_POLISH_SHARE = 0.04  # Of the effort, for the last timetable, and as much again for settling ties.
_TEMPERATURE = 0.02  # In the first round a plan this much worse, as a share, is often accepted. It falls after that.
_WORTH_ALTERNATING = 1.03  # A plan further than this above the one to beat is dropped.
_PATIENCE = 15  # Layouts for each loop without a gain, after which a start rests until the next round.


def place_loops(line: Line, start: Timetable | None, effort: Effort) -> Plan | None:
    """`start` is a hint for the line as it is. None if no layout was found to have a timetable."""
    if not line.loops:
        return effort.timetabled(line, line.unmoved, start)
    random = np.random.default_rng(effort.seed)
    layouts = [line.room.nearest(line.unmoved), spread_evenly(line)][: line.settings.starts]
    layouts += [spread_evenly(line, random) for _ in range(line.settings.starts - len(layouts))]
    found = effort.on_each(layouts, lambda layout, own: _descend(line, layout, start, own.seed, np.inf))
    if not (plans := [plan for plan in found if plan]):
        return None
    for number in range(_ROUNDS):
        temperature = _TEMPERATURE * (1 - number / _ROUNDS)
        share = replace(effort.share((1 - 2 * _POLISH_SHARE) / _ROUNDS), seed=int(random.integers(2**31)))
        plans = share.on_each(plans, partial(_wander, temperature=temperature))
        plans.sort(key=lambda plan: plan.objective_s)
        progress(f"{line.objective} {plans[0].objective_s:.0f} s after round {number + 1} of {_ROUNDS}")
        plans = (plans[: (len(plans) + 1) // 2] * 2)[: len(plans)]
    return _polished(plans[0], effort.share(_POLISH_SHARE))


def _polished(plan: Plan, effort: Effort) -> Plan:
    solved = effort.timetabled(plan.line, plan.layout, plan.timetable) or plan
    plan = slide_loops(min(plan, solved, key=lambda one: one.objective_s))
    return settle_ties(plan, effort.in_time(range(len(plan.layout))))


def _wander(plan: Plan, effort: Effort, temperature: float) -> Plan:
    random, best, gained_at = np.random.default_rng(effort.seed), plan, 0
    for trial in effort.trials():
        if not best.objective_s or trial - gained_at > _PATIENCE * len(plan.layout):
            break
        to_beat_s = plan.objective_s * (1 + temperature * random.exponential())
        tried = _descend(plan.line, disturbed(plan, random), plan.timetable, int(random.integers(2**31)), to_beat_s)
        if tried and tried.objective_s <= to_beat_s:
            plan = tried
        if plan.objective_s < best.objective_s:
            best, gained_at = plan, trial
    return best


def _descend(line: Line, layout: Layout | None, start: Timetable | None, seed: int, to_beat_s: float) -> Plan | None:
    """Alternate from a layout until the orders stop changing."""
    if layout is None:
        return None
    railway = line.railway(layout)
    if (timetable := reordered(railway, start, seed, line.objective)) is None:
        return None
    plan = slide_loops(Plan(line, layout, railway, timetable), _WORTH_ALTERNATING * to_beat_s)
    while plan.objective_s <= _WORTH_ALTERNATING * to_beat_s:
        timetable = reordered(plan.railway, plan.timetable, seed, line.objective)
        if timetable is None or (again := replace(plan, timetable=timetable)).objective_s >= plan.objective_s:
            break
        plan = slide_loops(again)
    return plan
