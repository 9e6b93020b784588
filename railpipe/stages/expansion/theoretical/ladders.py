"""Flows in a SCIP model, held to what the rungs that are bought can carry.

Sections that carry the same flows limit one and the same sum of them, so their rungs form one ladder: that sum is at
most the height of the first rung not bought. This is far tighter than a constraint for each section.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pyscipopt import Constraint, Expr, Model, Variable, quicksum
from pyscipopt.scip import ExprCons

from railpipe.stages.expansion.theoretical.rungs import Rungs, ladders_of
from railpipe.stages.expansion.theoretical.traffic import Floats


@dataclass(frozen=True, slots=True)
class Ladders:
    rungs: Rungs
    flows: list[Variable]
    bought: list[Variable]  # By rung.
    fine_print: list[Constraint]  # Sections' own limits that their ladder all but implies.

    @property
    def trains(self) -> Expr:
        return quicksum(self.flows)

    def values(self, flows: Floats) -> list[tuple[Variable, float]]:
        """A solution with these flows, and only the rungs that they need."""
        needed = self.rungs.usage @ flows > 1 + 1e-9
        return [*zip(self.flows, flows.tolist(), strict=True), *zip(self.bought, map(float, needed), strict=True)]


def add_ladders(model: Model, rungs: Rungs) -> Ladders:
    flows = [model.addVar() for _ in range(rungs.usage.shape[1])]
    ladders = Ladders(rungs, flows, [model.addVar(vtype="B") for _ in rungs.rungs], [])
    for rung, first in rungs.needs:
        model.addCons(ladders.bought[rung] <= ladders.bought[first])
    for ceiling in rungs.ceilings:
        model.addCons(_weighted(ladders, ceiling / ceiling.max()) <= 1 / ceiling.max())
    for ladder in (ladder for ladder in ladders_of(rungs) if len(ladder.rungs)):
        rises = zip(ladder.rungs, np.diff(ladder.heights, append=ladder.top).tolist(), strict=True)
        climbed = quicksum(rise * ladders.bought[rung] for rung, rise in rises if rise)
        model.addCons(_weighted(ladders, ladder.weights) - climbed <= ladder.heights[0])
        if ladder.spread > 1e-12:
            limits = [model.addCons(limit) for limit in _section_limits(ladders, sorted(ladder.rungs))]
            ladders.fine_print.extend(limits if ladder.is_nearly_exact else ())
    return ladders


def _section_limits(ladders: Ladders, chain: list[int]) -> Iterator[ExprCons]:
    rungs, by_section = ladders.rungs.rungs, defaultdict(list)
    for rung in chain:
        by_section[rungs[rung].section].append(rung)
    for own in by_section.values():
        load = ladders.rungs.usage[own[0]] * rungs[own[0]].lanes_below
        lanes = rungs[own[0]].lanes_below + quicksum(
            (rungs[k].lanes - rungs[k].lanes_below) * ladders.bought[k] for k in own
        )
        yield _weighted(ladders, load / load.max()) <= lanes / float(load.max())


def _weighted(ladders: Ladders, weights: Floats) -> Expr:
    return quicksum(weight * flow for weight, flow in zip(weights.tolist(), ladders.flows, strict=True) if weight)
