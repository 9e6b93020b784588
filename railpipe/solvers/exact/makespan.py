"""A prover of the last arrival: the crossing places raise its bound first, and then the tree goes on from there."""

from __future__ import annotations

import math
from collections.abc import Iterator

from railpipe.solvers.crossings import pricing
from railpipe.solvers.crossings.places import crossings_of
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.layout.laying_out import LaidOut

_FIRST_STEPS = 10  # Of the tree. They settle a small study.
_STEP_WORK = 1_000_000


class MakespanProver(Dolls):
    def __init__(self, laid_out: LaidOut) -> None:
        super().__init__(laid_out.layout, laid_out.timetable)
        journeys = [placed.journey for placed in laid_out.placed.values()]
        crossings = crossings_of(laid_out.problem.resources, journeys)
        self._pricings = pricing.worth_pricing(crossings, [1] * len(journeys), self.bound)

    def steps(self) -> Iterator[None]:
        for step, _ in enumerate(super().steps()):
            if step == _FIRST_STEPS:
                yield from self._price_crossings()
            yield

    def _price_crossings(self) -> Iterator[None]:
        work = 0
        for step in pricing.limits(self._pricings, self.bound):
            if isinstance(step, pricing.Limit):
                self.bound = max(self.bound, math.ceil(step.needed_s - 1e-6))
            elif (work := work + step) > _STEP_WORK:
                work = 0
                yield
