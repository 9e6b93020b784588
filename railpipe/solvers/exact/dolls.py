"""Russian-doll search: solve the last train, then the last two, and so on, each with the optima before it as bounds.

A nest of dolls that ends at the last train proves the optimum when it has grown to the first. Where it gets stuck,
another nest starts, and so on to the first train. Groups that share no train have optima that add up, so the best way
to cut the day into solved groups is a bound. Then it all starts again with more patience.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

from railpipe.model.railway import Timetable
from railpipe.solvers.exact.prover import Prover
from railpipe.solvers.exact.tree_search import STEP_WORK, TreeSearch
from railpipe.solvers.kernels.struct import Ints
from railpipe.solvers.layout.arrays import Layout
from railpipe.solvers.layout.laying_out import LaidOut, costs_at
from railpipe.solvers.layout.track_load import first_bound

_FIRST_PATIENCE = 2 * STEP_WORK  # The work that one more train may take.
_FIRST_STRIDE_S = 60  # Of delay to the weightiest train.
_ENDLESS_S = 1e9  # From this stride on there is no cutoff, so finding nothing proves that there is nothing.


@dataclass
class _Nest:
    """Groups of trains that all end at `end`. The last of `floors` is for the group that is being solved."""

    end: int
    floors: list[float]  # By the size of the group, from 0.
    stride: float  # How far above its floor the next search will look.
    complete: bool = False
    in_order: bool = True  # How the last group was solved.

    @property
    def first(self) -> int:
        return self.end - len(self.floors) + 1


class Dolls(Prover):
    """For problems in which the earliest times are the best."""

    def __init__(self, layout: Layout, timetable_at: Callable[[Ints], Timetable] = lambda _: {}) -> None:
        self._layout, self._timetable_at = layout, timetable_at
        super().__init__(layout.price)
        self.tree = TreeSearch(layout, self.grain)
        self._alone = costs_at(layout, layout.earliest).tolist()
        self._nests: dict[int, _Nest] = {}
        self._first_stride = self._in_grains(_FIRST_STRIDE_S * layout.price.max(initial=0))
        self.bound = first_bound(layout)

    @classmethod
    def of(cls, laid_out: LaidOut) -> Dolls:
        return cls(laid_out.layout, laid_out.timetable)

    def steps(self) -> Iterator[None]:
        trains, patience = len(self._alone), _FIRST_PATIENCE
        if not trains:
            self._found({}, 0.0)
        elif self._layout.makespan:
            # The last arrival is not a sum, so there is nothing to nest.
            self._nests[trains] = _Nest(trains, [0.0] * trains + [self.bound], self._first_stride)
        while not self.settled:
            end = trains
            while end > 0 and not self.settled:
                nest = self._nests.setdefault(end, _Nest(end, [0.0, self._alone[end - 1]], self._first_stride))
                yield from self._grow(nest, patience if nest.first else 4 * patience)
                self._add_up()
                end = 0 if nest.first == 0 else min(nest.first + 1, end - 1)
            patience *= 3

    def _grow(self, nest: _Nest, patience: int) -> Iterator[None]:
        """Add earlier trains until one takes more work than `patience`."""
        while not (nest.complete or self.settled) and (yield from self._try_both_ways(nest, patience)):
            nest.complete, nest.stride = nest.first == 0, self._first_stride
            if not nest.complete:
                nest.floors.append(nest.floors[-1] + self._alone[nest.first - 1])

    def _try_both_ways(self, nest: _Nest, patience: int) -> Generator[None, None, bool]:
        """Curing conflicts in order of time suits a long group, and taking the most telling first a crowded one."""
        descent, ways = self.tree.descent, ((nest.in_order, patience), (not nest.in_order, patience // 2))
        for in_order, work in ways if descent.learns else ((False, patience),):
            descent.in_order = in_order
            if (yield from self._solve(nest, self.tree.work + work)):
                nest.in_order = in_order
                return True
        return False

    def _solve(self, nest: _Nest, until_work: int) -> Generator[None, None, bool]:
        """Raise the group's floor to its optimum. A low cutoff prunes so much that it pays to creep up from below."""
        tree, last_work = self.tree, 0
        whole = len(nest.floors) > len(self._alone)
        while not (whole and self.settled):
            below = nest.floors[-1] + nest.stride if nest.stride < _ENDLESS_S else math.inf
            below, started = min(below, self.ceiling), tree.work
            tree.select(nest.first, nest.floors[:0:-1])
            if not (yield from self._search(below, until_work, whole)):
                return False
            nest.floors[-1] = max(nest.floors[-1], min(tree.descent.best_cost, below))
            self.bound = max(self.bound, nest.floors[-1])
            if tree.descent.best_cost < math.inf or self.settled:
                break
            work = tree.work - started
            if work > 4 * STEP_WORK:
                self._add_up()  # The caller may stop at any step, and this much work should not be lost.
            nest.stride, last_work = self._next_stride(nest.stride, work, last_work), work
        return True

    def _next_stride(self, stride: float, work: int, last_work: int) -> float:
        """Aim for each search to take a few times the work of the one before."""
        if work < STEP_WORK or work < 2.5 * last_work:
            return 2 * stride
        return self._in_grains(stride / 2) if work > 6 * last_work > 0 else stride

    def _in_grains(self, cost: float) -> float:
        return max(1, round(cost / self.grain)) * self.grain

    def _search(self, below: float, until_work: int, whole: bool) -> Generator[None, None, bool]:
        """Whether the search of the selected trains was finished, with nothing left out."""
        descent = self.tree.descent
        for finished in self.tree.search(below):
            self.nodes = descent.nodes
            if whole and descent.best_cost < self.objective:
                self._found(self._timetable_at(descent.best_time), descent.best_cost)
            if not finished:
                yield
                if self.tree.work > until_work:
                    return False
        return not descent.graph.overflowed

    def _add_up(self) -> None:
        """The best sum of floors over groups that share no train."""
        if self._layout.makespan:
            return
        best = [0.0] * (len(self._alone) + 1)
        for end in range(len(self._alone), 0, -1):
            for size, floor in enumerate(self._nests[end].floors if end in self._nests else (0, self._alone[end - 1])):
                best[end - size] = max(best[end - size], best[end] + floor)
        self.bound = max(self.bound, best[0])
