"""The most trains of a mix as one CP-SAT model: optional trains, with intervals that may not overlap."""

from __future__ import annotations

import multiprocessing
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from railpipe.capacity.kinds import Kind
from railpipe.network.railway import Run, Train


def cp_sat_runs(kinds: Sequence[Kind], most: int, period_s: int, seconds: float, cores: int) -> list[list[Run]]:
    """By kind, for at most `most` trains. It runs in a process of its own, as the other peers do."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_solve, kinds, most, period_s, seconds, cores).result()


class _Model:
    def __init__(self, model: Any, period_s: int) -> None:
        self.model, self._period_s = model, period_s
        self._holds: dict[Any, list[Any]] = defaultdict(list)
        self._stays: dict[Any, list[Any]] = defaultdict(list)

    def add_train(self, train: Train) -> tuple[Any, list[Any], list[Any]]:
        """Whether it runs, its arrivals and its departures."""
        model, runs = self.model, self.model.new_bool_var("")
        moments = [model.new_int_var(0, self._period_s, "") for _ in range(2 * len(train.legs))]
        arrivals, departures = [moments[0], *moments[1::2]], [*moments[::2], moments[-1]]
        for call, arrival, departure in zip(train.calls, arrivals, departures, strict=True):
            model.add(departure >= arrival + call.dwell_s)
            if call.location.tracks and not call.location.signal:
                self._stays[call.location].append(self._span(arrival, departure + 1, call.dwell_s + 1, runs))
        for k, leg in enumerate(train.legs):
            section, (ahead, from_departure, lag_s) = leg.section, leg.clearing
            if section.follow or section.tracks > 2 or not 0 < section.opposing_s <= section.same_direction_s:
                raise ValueError("The model is for blocks on one or two tracks, with 0 < opposing <= same direction.")
            model.add_linear_constraint(arrivals[k + 1] - departures[k], leg.run_s, leg.max_run_s or self._period_s)
            front = (departures if from_departure else arrivals)[k + ahead]
            shared = [(None, section.opposing_s)] if section.tracks == 1 else []
            for way, headway_s in (leg.forward, section.same_direction_s), *shared:
                held = self._span(departures[k], front + lag_s + headway_s, leg.run_s + lag_s + headway_s, runs)
                self._holds[section.name, way].append(held)
        return runs, arrivals, departures

    def keep_trains_apart(self) -> None:
        for holds in self._holds.values():
            self.model.add_no_overlap(holds)
        for loop, stays in self._stays.items():
            self.model.add_cumulative(stays, [1] * len(stays), loop.tracks)

    def _span(self, start: Any, end: Any, least_s: int, runs: Any) -> Any:
        size = self.model.new_int_var(least_s, least_s + self._period_s, "")
        return self.model.new_optional_interval_var(start, size, end, runs, "")


def _solve(kinds: Sequence[Kind], most: int, period_s: int, seconds: float, cores: int) -> list[list[Run]]:
    from ortools.sat.python import cp_model

    built = _Model(cp_model.CpModel(), period_s)
    model, pools = built.model, [[built.add_train(kind.train) for _ in range(kind.most(most))] for kind in kinds]
    built.keep_trains_apart()
    total = model.new_int_var(0, most, "")
    model.add(total == sum(runs for pool in pools for runs, _, _ in pool))
    for kind, pool in zip(kinds, pools, strict=True):
        count = model.new_int_var(0, len(pool), "")
        model.add(count == sum(runs for runs, _, _ in pool))
        allowed = [(n, k) for n in range(most + 1) for k in range(kind.fewest(n), kind.most(n) + 1)]
        model.add_allowed_assignments([total, count], allowed)
    model.maximize(total)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, cores
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [[] for _ in kinds]

    def run(train: Train, arrivals: list[Any], departures: list[Any]) -> Run:
        arrival_s, departure_s = (tuple(map(solver.value, times)) for times in (arrivals, departures))
        return Run(train.path, arrival_s, departure_s, train.unhindered().tracks)

    return [
        [run(kind.train, *times) for runs, *times in pool if solver.value(runs)]
        for kind, pool in zip(kinds, pools, strict=True)
    ]
