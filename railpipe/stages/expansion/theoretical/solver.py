"""Solve a model of ladders: search near good flows for a plan, then branch for a better one and a bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_PARAMSETTING, Model, Variable
from pyscipopt.scip import Solution

from railpipe.progress import best_so_far
from railpipe.solvers.budget import Budget
from railpipe.solvers.scip import scip_model
from railpipe.solvers.solution import Status
from railpipe.stages.expansion.theoretical.ladders import Ladders
from railpipe.stages.expansion.theoretical.rungs import Rungs

_WINDOWS = (0.2, 0.1, 0.35)  # How far a search step lets each section's load move, as a share. Taken in turn.
_LOOSE_FLOWS = 9
_STEP_NODES = 150
_PATIENCE = 12  # Steps with no gain before the search gives way.
_FEW_RUNGS = 150


def is_small(rungs: Sequence[Rungs]) -> bool:
    """Whether SCIP's branching alone is quicker than any search before it."""
    return all(own.usage.shape[1] == 1 for own in rungs) or sum(len(own.rungs) for own in rungs) < _FEW_RUNGS


def new_model() -> Model:
    """Set for many cheap nodes: on ladders, long strong branching and restarts cost more than they save."""
    model = scip_model()
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.FAST)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setParams(
        {
            "presolving/maxrestarts": 0,
            "branching/relpscost/maxreliable": 1,
            "branching/relpscost/inititer": 20,
            "numerics/feastol": 1e-7,
            "misc/usesymmetry": 0,
        }
    )
    return model


def _run(model: Model) -> None:
    model.optimize()
    if model.getStatus() == "userinterrupt":
        raise KeyboardInterrupt


class Solver:
    """Keeps the best solution across solves of one model, whose objective must be set."""

    def __init__(self, model: Model, ladders: Sequence[Ladders]) -> None:
        self._model, self._ladders, self._variables = model, ladders, model.getVars()
        self._sign = 1 if model.getObjectiveSense() == "minimize" else -1
        self._best: dict[int, float] = {}
        self.objective: float | None = None
        self.bound: float | None = None
        self._relaxed: float | None = None

    def value(self, variable: Variable) -> float:
        return self._best[variable.ptr()]

    def start_from(self, values: Iterable[tuple[Variable, float]]) -> None:
        """Ignored unless it is a whole solution."""
        given = {variable.ptr(): value for variable, value in values}
        solution = self._solution(given)
        if self._model.checkSol(solution, printreason=False, original=True):
            self._best, self.objective = given, self._model.getSolObjVal(solution)
        self._model.freeSol(solution)

    def search(self, deadline: Budget) -> None:
        """Each step fixes the rungs far from a set of flows: first the relaxation's, then the best solution's."""
        if is_small([ladders.rungs for ladders in self._ladders]):
            return
        relaxed = self._relaxed_flows(deadline)
        random, step, stale = np.random.default_rng(0), 0, 0
        while relaxed and stale < _PATIENCE and deadline.seconds_left:
            for ladders, ideal in zip(self._ladders, relaxed, strict=True):
                self._open_window(ladders, ideal, step, random)
            stale = 0 if self._optimise(deadline, _STEP_NODES, gap=1e-4) else stale + 1
            self._model.freeTransform()
            step += 1
        for ladders in self._ladders:
            self.hold(ladders, np.zeros(len(ladders.bought)), np.ones(len(ladders.bought)))

    def branch(self, deadline: Budget, gap: float = 0.0) -> Status:
        """With cuts at the root only. The fine print enters the relaxation only where a solution breaks it."""
        for limit in (limit for ladders in self._ladders for limit in ladders.fine_print):
            self._model.setInitial(limit, False)
            self._model.setRemovable(limit, True)
        self._model.setSeparating(SCIP_PARAMSETTING.FAST)
        self._model.setParam("separating/maxrounds", 0)
        self._optimise(deadline, -1, max(gap, 1e-8))
        status, bound = self._model.getStatus(), self._model.getDualbound()
        if status == "infeasible" and self.objective is None:
            return "infeasible"
        self.bound = None if self._model.isInfinity(abs(bound)) else bound
        best_so_far("objective", self.objective, self.bound)
        if self.objective is None:
            return "unknown"
        return "optimal" if status == "optimal" or self._model.getGap() <= 1e-8 else "feasible"

    def _optimise(self, deadline: Budget, nodes: int, gap: float) -> bool:
        """Whether it found a better solution."""
        model = self._model
        if self._best:
            model.addSol(self._solution(self._best))
        model.setParams({"limits/time": min(deadline.seconds_left, 1e9), "limits/nodes": nodes, "limits/gap": gap})
        _run(model)
        if not model.getNSols():
            return False
        solution = model.getBestSol()
        objective = model.getSolObjVal(solution)
        if self.objective is not None and self._sign * (self.objective - objective) <= 1e-9 * abs(objective):
            return False
        self._best = {variable.ptr(): model.getSolVal(solution, variable) for variable in self._variables}
        self.objective = objective
        best_so_far("objective", objective, self._relaxed)
        return True

    def _solution(self, values: dict[int, float]) -> Solution:
        solution = self._model.createOrigSol()
        for variable in self._variables:
            self._model.setSolVal(solution, variable, values.get(variable.ptr(), 0.0))
        return solution

    def _relaxed_flows(self, deadline: Budget) -> list[NDArray]:
        model, whole = self._model, [variable for variable in self._variables if variable.vtype() == "BINARY"]
        for variable in whole:
            model.chgVarType(variable, "C")
        model.setParam("limits/time", min(deadline.seconds_left, 1e9))
        _run(model)
        solved = model.getStatus() == "optimal"
        self._relaxed = model.getObjVal() if solved else None
        best_so_far("objective", self.objective, self._relaxed)
        flows = [np.array([model.getVal(flow) for flow in ladders.flows]) for ladders in self._ladders if solved]
        model.freeTransform()
        for variable in whole:
            model.chgVarType(variable, "B")
        return flows

    def _open_window(self, ladders: Ladders, ideal: NDArray, step: int, random: np.random.Generator) -> None:
        """A few flows may go anywhere between where they are and where the relaxation has them."""
        usage, width = ladders.rungs.usage, _WINDOWS[step % len(_WINDOWS)]
        if not self._best or step == 0:
            self.hold(ladders, usage @ ideal > 1 + 2 * width, usage @ ideal > 1 - width)
            return
        flows = np.array([self.value(flow) for flow in ladders.flows])
        bought = np.array([self.value(rung) > 0.5 for rung in ladders.bought], bool)
        towards = np.where(random.permutation(len(flows)) < _LOOSE_FLOWS, ideal, flows)
        least, most = usage @ np.minimum(flows, towards), usage @ np.maximum(flows, towards)
        self.hold(ladders, bought & (least > 1 + width), bought | (most > 1 - width))

    def hold(self, ladders: Ladders, least: NDArray, most: NDArray) -> None:
        for rung, low, high in zip(ladders.bought, least.tolist(), most.tolist(), strict=True):
            self._model.chgVarLb(rung, 0)
            self._model.chgVarUb(rung, high)
            self._model.chgVarLb(rung, low)
