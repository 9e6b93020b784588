"""Actual capacity: the most whole trains of the mix that finish within the period, with a timetable to show it."""

from __future__ import annotations

import time
from dataclasses import replace

from railpipe.model.railway import Railway
from railpipe.model.railway.cycles import cycles_in_period
from railpipe.solvers.budget import Budget
from railpipe.stages.capacity.bounds.crossings import SHARE, CrossingBound
from railpipe.stages.capacity.bounds.trains import upper_bound
from railpipe.stages.capacity.kinds import compile_kinds, kinds_of
from railpipe.stages.capacity.packing.race import pack, with_kernels_loaded
from railpipe.stages.capacity.saturated import Saturated, deal_out


def actual_capacity(
    railway: Railway,
    budget: Budget,
    *,
    free_shares: bool = False,
    fixed_speeds: bool = False,
    start: Saturated | None = None,
) -> Saturated:
    """`start` is an earlier answer for the same mix, on this network or one like it. Its order of trains is kept."""
    budget = with_kernels_loaded(budget)
    started = time.perf_counter()
    railway, _ = cycles_in_period(railway, {})
    kinds = kinds_of(railway.mix, free_shares, fixed_speeds)
    problem = compile_kinds(railway, kinds)
    bound = upper_bound(problem, kinds)
    kind_of = {row: number for number, kind in enumerate(kinds) for row in kind.rows}
    earlier = zip(start.trains, start.rows, strict=True) if start else ()
    known = [(kind_of[row], start.timetable[train.name]) for train, row in earlier if start and row in kind_of]
    tighter, most, loading_s = CrossingBound(problem, kinds, bound), bound.trains, 0.0
    search = budget.part(1 - SHARE) if tighter.is_worth(budget) else budget
    runs = pack(problem, kinds, bound, search, start=known)
    if search is not budget and (reached := sum(map(len, runs))) < most:
        most, loading_s = tighter.tighten(budget.after(search), reached)
    seconds = time.perf_counter() - started - loading_s
    return replace(deal_out(railway.mix, kinds, runs, most, "annealing"), seconds=seconds)
