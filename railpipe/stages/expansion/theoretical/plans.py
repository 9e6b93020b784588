"""The best plan for a budget, and the cheapest plan for a demand."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from pyscipopt import quicksum

from railpipe.solvers.budget import Budget
from railpipe.solvers.solution import Status
from railpipe.stages.expansion.offers import Offers, Plan, affordable, joined
from railpipe.stages.expansion.theoretical.built import Built
from railpipe.stages.expansion.theoretical.ladders import add_ladders
from railpipe.stages.expansion.theoretical.rungs import Rungs, ladders_of, rungs_needed, rungs_of
from railpipe.stages.expansion.theoretical.solver import Solver, is_small, new_model
from railpipe.stages.expansion.theoretical.traffic import Floats, Traffic

SAME_CAPACITY = 1 - 1e-7  # Capacities in this ratio or nearer count as equal.
_SEARCH_SHARE = 0.6

Narrowed = Callable[[Rungs], tuple[NDArray, NDArray]]  # The rungs that a best plan must need, and those that it may.


@dataclass(frozen=True, slots=True)
class Answer:
    status: Status
    plan: Plan | None = None  # None only if no plan can exist.
    bound: float | None = None  # On the capacity for a budget, or on the spend for a demand.
    method: str = "scip"


def most_capacity(
    traffic: Traffic, offers: Offers, budget: float, deadline: Budget, start: Plan | None = None
) -> Answer:
    """Of the plans with the most capacity, the cheapest. `start` must be within the budget."""
    if not affordable(offers.cost(offers.required), budget):
        return Answer("infeasible")
    start, narrowed = start or offers.required, None
    rungs = rungs_of(traffic, offers, budget)
    if _suits_the_tree(offers, rungs):
        start, bound, narrowed = _by_the_tree(traffic, offers, rungs, budget, deadline, start)
        if narrowed is None:
            return Answer("feasible", start, bound, "branch_and_bound")
    model = _PlanModel(traffic, offers, rungs, budget)
    solver = model.solver(start, narrowed)
    if narrowed is None:
        bound = math.inf
        solver.search(deadline.part(_SEARCH_SHARE))
    status = solver.branch(deadline)
    plan = model.plan(solver) or start
    if not affordable(offers.cost(plan), budget):
        # SCIP's tolerance let through a plan that is a few parts in ten million too dear.
        tighter = most_capacity(traffic, offers, budget * (1 - 1e-6), deadline).plan or start
        plan, status = max(start, tighter, key=lambda plan: traffic.capacity(offers, plan)), "feasible"
    flows = traffic.flows(offers, plan)
    plan, capacity = _trimmed(traffic, offers, plan, flows), float(flows.sum())
    if status != "optimal":
        bound = min(bound, solver.bound or traffic.capacity(offers, offers.everything))
        return Answer("feasible", plan, max(capacity, bound))
    cheapest = _cheapest(traffic, offers, capacity * SAME_CAPACITY, deadline, plan, narrowed)
    return Answer(cheapest.status, cheapest.plan, traffic.capacity(offers, cheapest.plan or offers.required))


def load_kernels(traffic: Traffic, offers: Offers, budget: float) -> None:
    """Any that `most_capacity` needs up to this budget, so that they are not counted as solving time."""
    if _suits_the_tree(offers, rungs_of(traffic, offers, budget)):
        from railpipe.stages.expansion.theoretical.tree import race

        race.load_kernels()


def _suits_the_tree(offers: Offers, rungs: Rungs) -> bool:
    return not (offers.together or is_small([rungs])) and all(ladder.is_nearly_exact for ladder in ladders_of(rungs))


def _by_the_tree(
    traffic: Traffic, offers: Offers, rungs: Rungs, budget: float, deadline: Budget, start: Plan
) -> tuple[Plan, float, Narrowed | None]:
    """A plan and a bound. The tree knows only the ladders, so if it finishes it leaves the last few rungs to SCIP."""
    from railpipe.stages.expansion.theoretical.tree.race import TreeRace

    ladders, costs = ladders_of(rungs), np.array([rung.cost for rung in rungs.rungs])
    best, most = start, traffic.capacity(offers, start)

    def judge(sums: Floats) -> float:
        nonlocal best, most
        needed = (ladder.rungs[ladder.heights < total] for ladder, total in zip(ladders, sums, strict=True))
        bought = (rungs.rungs[rung] for own in needed for rung in sorted(own))
        plan = _equipped(offers, {}, {rung.section: rung.lanes for rung in bought})
        if affordable(offers.cost(plan), budget) and (trains := traffic.capacity(offers, plan)) > most:
            best, most = plan, trains
        return most

    race = TreeRace(ladders, costs, min(budget - offers.cost(offers.required), costs.sum()), judge, deadline.cores)
    ranges = race.run(deadline)
    narrowed = None if ranges is None else partial(rungs_needed, ladders=ladders, ranges=ranges)
    return _trimmed(traffic, offers, best, traffic.flows(offers, best)), max(most, race.bound), narrowed


def least_spend(traffic: Traffic, offers: Offers, trains: float, deadline: Budget, start: Plan | None = None) -> Answer:
    """`start` must carry the trains."""
    trains *= SAME_CAPACITY
    if traffic.capacity(offers, offers.required) >= trains:
        return Answer("optimal", offers.required, offers.cost(offers.required))
    start = start or offers.everything
    if traffic.capacity(offers, start) < trains:
        return Answer("infeasible")
    plan = _trimmed(traffic, offers, start, traffic.flows(offers, start, trains))
    model = _PlanModel(traffic, offers, rungs_of(traffic, offers, offers.cost(plan), trains), trains=trains)
    solver = model.solver(plan)
    solver.search(deadline.part(_SEARCH_SHARE / 2))
    found = model.plan(solver)
    return _cheapest(traffic, offers, trains, deadline, plan if found is None else found)


def _cheapest(
    traffic: Traffic, offers: Offers, trains: float, deadline: Budget, start: Plan, narrowed: Narrowed | None = None
) -> Answer:
    """What `start` spends rules out the rungs that cost more to reach."""
    model = _PlanModel(traffic, offers, rungs_of(traffic, offers, offers.cost(start), trains), trains=trains)
    solver = model.solver(start, narrowed)
    status = solver.branch(deadline)
    found = model.plan(solver)
    plan = start if found is None else found
    plan = _trimmed(traffic, offers, plan, traffic.flows(offers, plan, trains))
    if status == "optimal":
        return Answer("optimal", plan, offers.cost(plan))
    return Answer("feasible", plan, min(offers.cost(plan), max(solver.bound or 0.0, offers.cost(offers.required))))


def _trimmed(traffic: Traffic, offers: Offers, plan: Plan, flows: Floats) -> Plan:
    """The plan with no more on each section than the flows need. Works that go with others stay."""
    lanes = dict(zip(traffic.sections, (traffic.load @ flows * (1 - 1e-9)).tolist(), strict=True))
    tied = _tied_works(offers)
    return _equipped(offers, {name: count for name, count in plan.items() if name in tied}, lanes)


def _equipped(offers: Offers, tied_plan: Plan, lanes: dict[str, float]) -> Plan:
    """Add the required works, and the cheapest way to give every other section its lanes."""
    tied = {offers.works[name].section for name in _tied_works(offers)}
    chosen = (
        next(option for option in offers.options(section) if option.lanes >= needed).plan(section)
        for section, needed in lanes.items()
        if section not in tied and needed > offers.tracks[section]
    )
    return joined([offers.required, tied_plan, *chosen])


def _tied_works(offers: Offers) -> list[str]:
    """The works that go with others, and all that share a section with them."""
    grouped = {name for group in offers.together for name in group}
    sections = {offers.works[name].section for name in grouped} - {None}
    return [name for name, work in offers.works.items() if name in grouped or work.section in sections]


class _PlanModel:
    """The most trains for the budget, or with `trains` the least spend.

    A rung carries its own cost, except where works are tied: those have variables of their own.
    """

    def __init__(
        self, traffic: Traffic, offers: Offers, rungs: Rungs, budget: float = math.inf, trains: float = math.inf
    ) -> None:
        self._traffic, self._offers, self._trains = traffic, offers, trains
        self._model = model = new_model()
        self._ladders = ladders = add_ladders(model, rungs)
        self._built = built = Built(model, offers, _tied_works(offers))
        tied = {section for name in built.at_least if (section := offers.works[name].section)}
        built.include(offers.required)
        built.provide(ladders, tied)
        priced = zip(rungs.rungs, ladders.bought, strict=True)
        spend = (
            offers.cost({name: count for name, count in offers.required.items() if name not in built.at_least})
            + quicksum(offers.works[name].cost * built.count(name) for name in built.at_least)
            + quicksum(rung.cost * bought for rung, bought in priced if rung.section not in tied)
        )
        if trains < math.inf:
            model.addCons(ladders.trains >= trains)
            model.setObjective(spend, "minimize")
        else:
            model.addCons(spend <= min(budget, model.infinity()))
            model.setObjective(ladders.trains, "maximize")

    def solver(self, start: Plan, narrowed: Narrowed | None = None) -> Solver:
        flows = self._traffic.flows(self._offers, start, self._trains)
        solver = Solver(self._model, [self._ladders])
        if narrowed:
            solver.hold(self._ladders, *narrowed(self._ladders.rungs))
        solver.start_from(self._ladders.values(flows) + self._built.values(start))
        return solver

    def plan(self, solver: Solver) -> Plan | None:
        if solver.objective is None:
            return None
        rungs = zip(self._ladders.rungs.rungs, self._ladders.bought, strict=True)
        lanes: dict[str, float] = {rung.section: rung.lanes for rung, bought in rungs if solver.value(bought) > 0.5}
        return _equipped(self._offers, self._built.plan(solver.value), lanes)
