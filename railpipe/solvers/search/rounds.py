"""The rounds that a search is made of. Each is a generator that yields every few milliseconds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from railpipe.solvers.flat.arrays import FlatProblem
from railpipe.solvers.flat.assemble import Schedule
from railpipe.solvers.moves import schedules, walks
from railpipe.solvers.moves.state import new_repairer
from railpipe.solvers.search import construct
from railpipe.solvers.search.tuning import Tuning

SLICE = 200_000  # Work between yields.
COOLING_STEPS = 16  # At least.
FAVOUR, FAVOURED_CRITICAL = 10, 0.4
ROUNDING = 1e-6

WorkLeft = Callable[[], float]


class Found(NamedTuple):
    objective: float = math.inf
    schedule: Schedule | None = None


class Rounds:
    """One graph, and the best that has been on it."""

    def __init__(self, problem: FlatProblem, seed: int, tuning: Tuning) -> None:
        self.problem, self.tuning = problem, tuning
        self.found = Found()  # Replaced whole, so other threads may read it.
        self.target = 0.0
        self.repairer = new_repairer(problem.but(weight=problem.weight.copy(), step=problem.step.copy()), seed)
        self.graph = self.repairer.graph
        self.graph.ramp, self.graph.tie_break = tuning.ramp * self.repairer.stride, tuning.tie_break
        self.walk = walks.new_walk(self.repairer, tuning.mix(self.repairer))
        self.walk.route_moves = tuning.route_moves if self.repairer.avoidable.any() else 0.0
        self.cost_unit = self.repairer.second * self.repairer.stride

    def allowed(self, work: float) -> WorkLeft:
        end = self.repairer.work + work
        return lambda: end - self.repairer.work

    def roll(self, order: Sequence[int], work_left: WorkLeft, heat: float, newest: int) -> Iterator[bool]:
        """Start afresh: add the trains in order of departure, annealing among the `newest` after each.

        On a busy line a change is passed on through all later trains. Here there are none yet, so moves are cheap.
        Yields False, and must not go on, if a train that cannot wait found no way.
        """
        walk, temperature = self.walk, heat * self.cost_unit
        schedules.clear(self.graph)
        walk.trains[: len(order)], walk.best_objective = order, -1.0  # Nothing is saved until all trains are there.
        for count, train in enumerate(order, 1):
            yield construct.negotiate(self.repairer, train)
            self._choose_freely()
            walk.train_count = min(count, newest)
            walk.first_train = count - walk.train_count
            end = self.repairer.work + work_left() / (len(order) - count + 1)
            while self.repairer.work < end:
                walks.anneal(walk, math.ceil(min(SLICE, end - self.repairer.work)), temperature, -math.inf)
                yield True

    def improve(
        self, trains: Sequence[int], work_left: WorkLeft, hot: float, cold: float = 0.0, tabu: bool = False
    ) -> Iterator[None]:
        """Anneal from `hot` down, or search with a tabu list. Moves start from `trains`, in order of departure."""
        walk, start = self.walk, self.repairer.work
        walk.trains[: len(trains)], walk.first_train, walk.train_count = trains, 0, len(trains)
        self._choose_freely()
        while (left := work_left()) > 0:
            done = self.repairer.work - start
            work = math.ceil(min(SLICE + 4 * self.problem.events, (done + left) / COOLING_STEPS))
            self._reprice()
            if tabu:
                walks.tabu_search(walk, work, self.target)
            else:
                temperature = hot * ((cold or self.tuning.cold) / hot) ** (done / (done + left))
                walks.anneal(walk, work, temperature * self.cost_unit, self.target)
            self._publish()
            yield

    def favour(self, train: int, work_left: WorkLeft) -> Iterator[None]:
        """Anneal the train's waits, and the waits behind those, as if it weighed far more. Nothing is saved."""
        walk, own, first_event = self.walk, self.graph.problem, self.problem.first_event
        charges = slice(*self.problem.first_charge[first_event[train : train + 2]])
        walk.trains[0], walk.first_train, walk.train_count, walk.best_objective = train, 0, 1, -1.0
        own.weight[charges] *= FAVOUR
        own.step[charges] *= FAVOUR
        walk.mix.critical = FAVOURED_CRITICAL
        self._choose_freely()
        self._reprice()
        while (left := work_left()) > 0:
            walks.anneal(walk, math.ceil(min(SLICE, left)), self.tuning.hot[1] * self.cost_unit, -math.inf)
            yield
        own.weight[:], own.step[:], walk.mix.critical = self.problem.weight, self.problem.step, self.tuning.critical

    def load(self, schedule: Schedule) -> None:
        construct.choose_plainly(self.repairer, loyal=True)
        schedules.load(self.repairer, schedule.time, schedule.active)
        schedules.close_up(self.repairer)

    def merge(self, rivals: Sequence[Found]) -> None:
        """Put the best schedule on the graph, with every part of the others that improves it."""
        ranked = sorted([self.found, *rivals], key=lambda found: found.objective)
        best, *others = {id(found): found.schedule for found in ranked if found.schedule}.values()
        if self.graph.active[self.problem.first_event[:-1]].all():
            others += self.walks_best(), self.on_graph()
        construct.choose_plainly(self.repairer, loyal=True)
        schedules.load(self.repairer, best.time, best.active)
        for other in others:
            schedules.merge(self.repairer, other.time, other.active, np.zeros(self.problem.trains, np.int64))
        schedules.close_up(self.repairer)
        self.keep_graph()

    def on_graph(self) -> Schedule:
        return Schedule(self.graph.time.copy(), self.graph.active.copy())

    def keep_graph(self) -> None:
        """Walk on from the complete schedule that is on the graph."""
        walks.start_walk(self.walk)
        self._publish()

    def _publish(self) -> None:
        if self.walk.best_objective < self.found.objective - ROUNDING:
            self.found = Found(round(self.walk.best_objective, 6), self.walks_best())

    def walks_best(self) -> Schedule:
        return Schedule(self.walk.best_time.copy(), self.walk.best_active.copy())

    def _reprice(self) -> None:
        if self.problem.makespan:
            self.graph.horizon = int(self.found.objective)
        walks.reprice(self.repairer)

    def _choose_freely(self) -> None:
        self.repairer.dead_ends = self.tuning.dead_ends
        self.repairer.loyalty = self.tuning.loyalty * self.cost_unit
        self.repairer.free_loyalty = self.tuning.free_loyalty * self.cost_unit
