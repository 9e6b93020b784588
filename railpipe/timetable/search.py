"""A resumable search: run a slice of it, read its best schedule, offer it another.

The search is a series of ever longer rounds. Each anneals from the best schedule so far, and the better parts of what
it finds are merged back. Effort is counted in work done, never in time, so a seed always takes the same course.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from railpipe.timetable import construct
from railpipe.timetable.moves import schedules, walks
from railpipe.timetable.moves.state import new_repairer
from railpipe.timetable.problem.arrays import NONE, Problem
from railpipe.timetable.problem.assemble import Charge, Event, Resource, Schedule, Use, assemble_problem

WORK_PER_ITERATION = 2_000  # About one move on a day's timetable.
SLICE = 200_000  # Work between looks at the clock: a few milliseconds.
T = dict(
    hot=0.5,
    cold=0.05,
    first=20000,
    grow=1.3,
    dead=6,
    noise=1.0,
    loyalty=0.5,
    free_loyalty=0.0,
    critical=0.2,
    reinsertion=0.05,
    rerouting=0.3,
    reversal=0.9,
    company=0.5,
    yielding=0.5,
    straighten=0.7,
    before=6,
    after=12,
    route=0.2,
    trial=0,
    stride=1.0,
    ramp=1.0,
    tie=0.02,
    merge=1,
    fresh=0,
    most=1e18, settle=1e6, cap=1e12, roll=0, rtemp=0.2, rback=12, rfront=0, rtrains=24, rbatch=1,
)


class Found(NamedTuple):
    objective: float = math.inf
    schedule: Schedule | None = None


class Search:
    """`objective` is infinite, and `best` is None, until a schedule is found."""

    def __init__(
        self, problem: Problem, seed: int = 0, start: Schedule | None = None, method: str = "annealing"
    ) -> None:
        self.problem, self.method = problem, method
        self.found = Found()  # Replaced whole, so other threads may read it.
        self.partners: Sequence[Search] = ()  # Searches on other threads, whose best is merged after each round.
        self.finished = False  # It was stopped, or nothing more can come of it.
        self.stuck_train = NONE  # While there is no schedule: the last train that found no way.
        self._repairer = new_repairer(problem, seed)
        self._walk = walks.new_walk(self._repairer)
        self._offers: list[Schedule] = []
        self._target = -math.inf
        self._steps = self._course(start)
        self._tune()

    @property
    def objective(self) -> float:
        return self.found.objective

    @property
    def best(self) -> Schedule | None:
        return self.found.schedule

    @property
    def iterations(self) -> int:
        return self._repairer.work // WORK_PER_ITERATION

    def run(self, iterations: int | None = None, seconds: float | None = None, target: float | None = None) -> None:
        """Go on until any limit is met. The first call always makes one attempt at a schedule."""
        deadline = math.inf if seconds is None else time.perf_counter() + seconds
        last = math.inf if iterations is None else self.iterations + iterations
        self._target = 1e-6 + max(0.0, target or 0.0)
        while not self.finished:
            if next(self._steps, True) or self.objective <= 1e-6:
                self.stop()
            if self.objective <= self._target or self.iterations >= last or time.perf_counter() >= deadline:
                break

    def stop(self) -> None:
        """End the search for good, from any thread."""
        self.finished = True

    def offer(self, schedule: Schedule) -> None:
        """Hand over a complete schedule with no conflict. Its better parts are taken at the end of the round."""
        self._offers.append(schedule)

    def _course(self, start: Schedule | None) -> Iterator[None]:
        yield from self._find_first(start)
        if T['roll']:
            yield from self._roll()
        if self.method == "insertion" or not self._walk.train_count:
            return
        length = T["first"] * self._walk.train_count
        while True:
            before = self.found
            yield from self._round(length)
            self._merge(before)
            length = min(length * T["grow"], T["most"] * self._walk.train_count)

    def _find_first(self, hint: Schedule | None) -> Iterator[None]:
        neh = self.method == "insertion"
        order = construct.by_section_load(self.problem) if neh else construct.by_departure(self.problem)
        while (train := construct.build(self._repairer, order, hint, neh)) != NONE:
            self.stuck_train, hint = train, self._offers.pop() if self._offers else None
            self._repairer.work += WORK_PER_ITERATION
            order.remove(train)
            order.insert(0, train)
            yield
        self._keep_graph()
        yield

    def _roll(self) -> Iterator[None]:
        problem, repairer, walk = self.problem, self._repairer, self._walk
        scale = repairer.second * repairer.stride
        departures = construct.departures(problem)
        schedules.clear(repairer.graph)
        walk.best_objective = -1.0
        for count, train in enumerate(walk.trains.tolist(), 1):
            construct.choose_plainly(repairer)
            repairer.dead_ends, repairer.trial, repairer.work_limit = 10, 1, repairer.work + 1000000
            costs = [construct.insert(repairer, train, problem.earliest, y, -1.0) for y in (False, True)]
            construct.insert(repairer, train, problem.earliest, costs[1] <= costs[0], math.inf)
            if count % T["rbatch"]:
                continue
            repairer.dead_ends, repairer.trial = T["dead"], T["trial"]
            repairer.loyalty, repairer.free_loyalty = T["loyalty"] * scale, T["free_loyalty"] * scale
            walk.train_count = min(count, T["rtrains"])
            walk.first_train = count - walk.train_count
            walk.mix.since = departures[train] - T["rback"] * repairer.stride
            walks.anneal(walk, int(T["roll"] * T["rbatch"]), scale * T["rtemp"], -2.0)
            yield
        walk.first_train, walk.train_count, walk.mix.since = 0, problem.trains, 0
        self._keep_graph()
        yield

    def _round(self, length: float) -> Iterator[None]:
        repairer, walk = self._repairer, self._walk
        scale = repairer.second * repairer.stride / T["stride"]
        repairer.dead_ends, repairer.trial = T["dead"], T["trial"]
        repairer.loyalty, repairer.free_loyalty = T["loyalty"] * scale, T["free_loyalty"] * scale
        start = repairer.work
        while (progress := (repairer.work - start) / length) < 1:
            if self.problem.makespan:
                repairer.graph.horizon = int(self.objective)
            walks.reprice(repairer)
            work = int(min(SLICE + 4 * self.problem.events, length / 16))
            if self.method == "tabu":
                walks.tabu_search(walk, work, self._target)
            else:
                walks.anneal(walk, work, scale * T["hot"] * (T["cold"] / T["hot"]) ** progress, self._target)
            self._publish()
            yield

    def _merge(self, before: Found) -> None:
        repairer, graph = self._repairer, self._repairer.graph
        rivals = sorted([self.found, before, *(other.found for other in self.partners)], key=lambda found: found[0])
        best, *others = {id(found): found.schedule for found in rivals if found.schedule}.values()
        others.append(Schedule(graph.time.copy(), graph.active.copy()))
        while self._offers:
            others.append(self._offers.pop())
        self.last = graph.cost
        construct.choose_plainly(repairer, loyal=True)
        schedules.load(repairer, best.time, best.active)
        for other in others[: 9 * T["merge"]]:
            schedules.merge(repairer, other.time, other.active)
        schedules.close_up(repairer)
        self._keep_graph()

    def _keep_graph(self) -> None:
        walks.start_walk(self._walk)
        self._publish()

    def _publish(self) -> None:
        walk = self._walk
        if walk.best_objective < self.objective - 1e-6:
            self.found = Found(round(walk.best_objective, 6), Schedule(walk.best_time.copy(), walk.best_active.copy()))

    def _tune(self) -> None:
        problem, repairer, walk, mix = self.problem, self._repairer, self._walk, self._walk.mix
        hold = repairer.stride
        repairer.stride = int(hold * T["stride"])
        graph = repairer.graph
        graph.ramp, graph.tie_break = T["ramp"] * hold, T["tie"]
        movable = [t for t in np.argsort(construct.departures(problem), kind="stable")]
        walk.trains[:], walk.train_count = movable, len(movable)
        walk.route_share = T["route"] * repairer.avoidable.any()
        for name in ("critical", "reinsertion", "rerouting", "reversal", "company", "yielding", "straighten", "noise"):
            setattr(mix, name, T[name])
        mix.until, mix.settle, mix.most_work = 1 << 48, int(T['settle'] * hold), int(T['cap'])
        mix.before, mix.after = int(T["before"] * hold), int(T["after"] * hold)


@cache
def load_kernels(method: str = "annealing") -> None:
    """Compile the method's kernels, or load them from the cache, so that this is not counted as solving time."""
    trains = [[Event((1,), (Use(0, 1, 0),), duration=2), Event((), charges=(Charge(0, 1.0),))]]
    search = Search(assemble_problem(trains, [0, 0], [Resource()]), method=method)
    search.run(iterations=1)
    search._merge(search.found)
