"""Race several searches from different patterns, and give the rest of the effort to the most promising."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

from railpipe.model.problem import Problem
from railpipe.model.railway import Call, Leg, Location, Railway, Run, Section, Timetable, assemble_train
from railpipe.solvers.budget import Budget
from railpipe.stages.capacity.bounds.trains import Bound
from railpipe.stages.capacity.kinds import MOST_PACKED, Kind, compile_kinds
from railpipe.stages.capacity.packing.filling import Filling
from railpipe.stages.capacity.packing.obstacles import obstacles_in
from railpipe.stages.capacity.packing.patterns import PATTERNS
from railpipe.stages.capacity.packing.pool import compile_pool
from railpipe.stages.capacity.packing.warm import snapshot_like

_STEP_MOVES_A_SECOND = 1e7  # Only to judge how many starts a time limit can afford.
_MOVES_A_TRAIN = 25  # Of the whole effort, for each start.
_WELL_AFFORDED = 6  # Starts.
_BATCH = 25


class _Heat(NamedTuple):
    share: float  # Of the effort.
    first: float  # The temperature, in paces.
    last: float

    def times(self, factor: float) -> _Heat:
        return _Heat(self.share, factor * self.first, factor * self.last)


_HEATS = (_Heat(0.3, 0.04, 0.015), _Heat(0.2, 0.03, 0.015), _Heat(0.5, 0.03, 0.004))


def pack(
    problem: Problem,
    kinds: Sequence[Kind],
    bound: Bound,
    budget: Budget,
    fixed: Timetable | None = None,
    start: Sequence[tuple[int, Run]] = (),
    lay_out: bool = True,
    max_wait_s: int | None = None,
) -> list[list[Run]]:
    """The runs of each kind, clear of the closures and of the trains that are `fixed`.

    `start` has runs with their kinds. Without `lay_out`, a timetable grows from nothing.
    """
    groups, copies = [kind.group for kind in kinds], [min(most, MOST_PACKED) for most in bound.most]
    pool = compile_pool(problem, groups, copies, obstacles_in(problem, fixed or {}), max_wait_s)
    scale = min(1, MOST_PACKED / max(1, sum(bound.counts)))
    bound = bound._replace(counts=tuple(int(count * scale) for count in bound.counts))
    empty = snapshot_like(pool)
    affordable = _affordable_starts(kinds, bound, budget)
    at_once = 1 if budget.iterations else budget.cores
    starts = at_once * max(1, affordable // at_once)
    # With few moves for each train, a search has no time to mend what heat undoes.
    warmth = min(1, max(0.5, affordable / _WELL_AFFORDED))
    field = [Filling(pool, kinds, bound, (budget.seed, k), empty) for k in range(starts)]
    # A layout overfills some corridors and not others, which takes long to mend where each scales alone.
    lay_out = lay_out and (affordable > 1 or len(set(groups)) == 1)

    def begin(filling: Filling) -> None:
        number = field.index(filling) - bool(start)
        if start and number < 0:
            filling.resume(snapshot_like(pool, start))
        elif lay_out:
            filling.lay_out(PATTERNS[number % len(PATTERNS)])

    runners, share_left = field, 1.0
    for heat in _HEATS:
        share = budget.part(heat.share / (1 if budget.iterations else share_left))
        runners = _run_heat(runners, begin if runners is field else Filling.trim, share, heat.times(warmth))
        if any(filling.is_full for filling in runners):
            break
        if heat is not _HEATS[-1]:
            finalists = 2 if budget.iterations else budget.cores
            keep = max(finalists, math.ceil(len(runners) / 2) if heat is _HEATS[0] else 0)
            runners, share_left = sorted(runners, key=lambda filling: -filling.promise)[:keep], share_left - heat.share
    else:
        for filling in runners:
            filling.make_fit(at_least=1 + max(rival.best_count for rival in field))
    winner = max([*runners, *field], key=lambda filling: filling.best_count)
    winner.packer.restore(winner.best)
    return winner.packer.runs()


def with_kernels_loaded(budget: Budget) -> Budget:
    """Compiling them, or reading them from the cache, does not count against the time limit."""
    started = time.perf_counter()
    _pack_a_toy()
    return budget.later(time.perf_counter() - started)


@cache
def _pack_a_toy() -> None:
    ends, section = (Call(Location("A")), Call(Location("B"))), Section("A-B", "A", "B", 1)
    kinds = [Kind(assemble_train("toy", ends, [Leg(section, True, 2)]), (0,), 0, 1)]
    pack(compile_kinds(Railway({}, {}, period_s=3), kinds), kinds, Bound(3, (3,), (3,), (1,)), Budget(iterations=3))


def _affordable_starts(kinds: Sequence[Kind], bound: Bound, budget: Budget) -> int:
    steps = sum(count * (2 * len(kind.train.legs) + 1) for kind, count in zip(kinds, bound.counts, strict=True))
    moves = budget.iterations or budget.seconds_left * budget.cores * _STEP_MOVES_A_SECOND / max(500, steps)
    return min(len(PATTERNS), int(moves / _MOVES_A_TRAIN / max(1, sum(bound.counts))))


def _run_heat(
    runners: Sequence[Filling], prepare: Callable[[Filling], None], budget: Budget, heat: _Heat
) -> list[Filling]:
    """Those that ran. One stops when an earlier one is full, as it can then no longer win."""
    started, whole_s, turns = time.perf_counter(), budget.seconds_left, math.ceil(len(runners) / budget.cores)

    def run(number: int) -> bool:
        filling, begun, moves = runners[number], time.perf_counter(), 0
        rivals = runners[: number + 1] if budget.iterations else runners
        seconds = started + whole_s * (number // budget.cores + 1) / turns - begun
        if number and (any(rival.is_full for rival in rivals) or not (budget.iterations or seconds > 0)):
            return False
        prepare(filling)
        while not any(rival.is_full for rival in rivals):
            if budget.iterations:
                done = moves * len(runners) / budget.iterations
            else:
                done = (time.perf_counter() - begun) / max(seconds, 1e-9)
            if done >= 1 and not filling.packer.fits:
                break
            moves += filling.work(_BATCH, heat.first * (heat.last / heat.first) ** min(1, done))
        return True

    with ThreadPoolExecutor(budget.cores) as threads:
        return [filling for filling, ran in zip(runners, threads.map(run, range(len(runners))), strict=True) if ran]
