"""Lower the bound on whole trains by the crossing places, where one side wants fleets and the other does not."""

from __future__ import annotations

import time
from collections.abc import Sequence

import numpy as np

from railpipe.model.problem import Problem
from railpipe.solvers.budget import Budget
from railpipe.solvers.crossings import pricing
from railpipe.solvers.crossings.places import crossings_of
from railpipe.stages.capacity.bounds.trains import Bound, LoadModel
from railpipe.stages.capacity.kinds import Kind

SHARE = 0.25  # Of the effort.
_LEAST_S, _LEAST_ITERATIONS = 0.015, 40  # For each train. With less, no limit would be finished.
_WORK_AN_ITERATION = 200_000


class CrossingBound:
    """Ask whether it `is_worth` a share of a budget before the search, and `tighten` if that leaves a gap."""

    def __init__(self, problem: Problem, kinds: Sequence[Kind], bound: Bound) -> None:
        self._problem, self._kinds, self._trains = problem, kinds, bound.trains
        crossings = crossings_of(problem.resources, [routes[0] for routes in problem.journeys[: len(kinds)]])
        self._period_s = problem.railway.period_s
        self._pricings = pricing.worth_pricing(crossings, bound.counts, self._period_s)

    def is_worth(self, budget: Budget) -> bool:
        effort = budget.iterations / _LEAST_ITERATIONS if budget.iterations else budget.seconds_left / _LEAST_S
        return bool(self._pricings) and self._trains <= min(SHARE * effort, pricing.MOST_TRAINS)

    def tighten(self, budget: Budget, reached: int) -> tuple[int, float]:
        """The bound, and the seconds spent on loading kernels. It stops if the bound comes down to `reached`."""
        started = time.perf_counter()
        pricing.load_kernels()
        loading_s, trains, work = time.perf_counter() - started, self._trains, 0
        budget, loads = budget.later(loading_s), LoadModel(self._problem, self._kinds)
        for step in pricing.limits(self._pricings, self._period_s, most=trains):
            if isinstance(step, pricing.Limit):
                loads.limit(*self._paces(step))
                trains = min(trains, loads.bound().trains)
            else:
                work += step
            if trains <= reached or budget.out_of_time or work > _WORK_AN_ITERATION * (budget.iterations or work):
                break
        return trains, loading_s

    def _paces(self, limit: pricing.Limit) -> tuple[dict[int, float], float]:
        """By kind, and the time that there is for them. It is a line under the least times of all the larger counts."""
        least_s, most = limit.least_s, len(limit.least_s) - 1
        rate_s = (least_s[most] - least_s[most // 2]) / (most - most // 2)
        paces_s, overheads_s = limit.prices + rate_s, least_s - rate_s * np.arange(most + 1)
        # So few trains keep the line whatever they are.
        fewest = int(max(0, self._period_s - overheads_s.max()) / max(paces_s.max(), 1))
        by_kind = {kind: float(paces_s[sort]) for sort, own in enumerate(limit.crossing.owners) for kind in own}
        return by_kind, self._period_s - float(overheads_s[min(fewest, most) :].min())
