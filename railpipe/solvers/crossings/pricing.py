"""Price the sorts of train, so that the crossing place which needs longest for a given traffic shows it.

For any prices, a timetable lasts at least the prices of its trains plus the least that the fronts find. The best prices
are those at which no other mix of as many trains is a bargain. Each way that is found rules some prices out.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from railpipe.solvers.crossings.fronts import pass_trains
from railpipe.solvers.crossings.places import Crossing, Sort
from railpipe.solvers.kernels.struct import Floats

MOST_TRAINS = 400
_NEARLY_FULL = 0.9  # A place whose fullest block has less of the time to beat is not worth pricing.
_TRIES = 12
_CLOSE = 0.001  # Of the time.
_FIRST_STRIDE = 0.06  # Of a pace.


class Limit(NamedTuple):
    """Any n of the crossing's trains need their prices and `least_s[n]` to arrive."""

    crossing: Crossing
    prices: Floats
    least_s: Floats
    needed_s: float  # For the traffic that it was priced for.


class Pricing:
    def __init__(self, crossing: Crossing, counts: Sequence[int]) -> None:
        self.crossing, self._wanted = crossing, np.array([sum(counts[k] for k in own) for own in crossing.owners])
        paces = np.array(crossing.paces_s(), float)
        self._centre = self._prices = paces[(paces @ self._wanted).argmax()]
        self.trains, self._stride = int(self._wanted.sum()), _FIRST_STRIDE * self._centre.mean()
        self.plain_s = self._centre @ self._wanted + min(crossing.first_entry_s) + min(crossing.to_go_s)
        self._ways: list[tuple[float, Floats]] = []  # The time of each, and its trains beyond those wanted.
        self.hope_s, self._best_s, self._tries, self._exact = math.inf, -math.inf, 0, False

    def try_prices(self, most: int) -> Generator[int, None, Limit | None]:
        """Rough tries find good prices quickly. Then exact ones give limits, and go on from there."""
        prices, exact = self._prices, self._exact
        passed = yield from pass_trains(self.crossing, prices, max(most * exact, self.trains), exact)
        if passed is None:
            self.hope_s = 0.0
            return None
        needed_s, self._tries = passed.least_s[self.trains] + prices @ self._wanted, self._tries + 1
        surplus = passed.counts[self.trains] - self._wanted
        self._ways.append((needed_s + prices @ surplus, surplus))
        if needed_s > self._best_s:
            self._best_s, self._centre = needed_s, prices
        else:
            self._stride *= 0.75
        self._choose_prices()
        if self._tries == _TRIES or self.hope_s < self._best_s * (1 + _CLOSE):
            self.hope_s *= not exact
            self._prices, self._best_s, self._tries, self._exact = self._centre, -math.inf, 0, True
        return Limit(self.crossing, prices, passed.least_s, needed_s) if exact else None

    def _choose_prices(self) -> None:
        """Those near the best at which the ways so far promise most. They are whole, so that sums are exact."""
        from scipy.optimize import linprog  # It is slow to import.

        rows = [[*surplus, 1] for _, surplus in self._ways]
        near = [*((price - self._stride, price + self._stride) for price in self._centre), (None, None)]
        solved = linprog([0] * len(self._centre) + [-1], rows, [seconds for seconds, _ in self._ways], bounds=near)
        self._prices, self.hope_s = solved.x[:-1].round(), -solved.fun


def worth_pricing(crossings: Iterable[Crossing], counts: Sequence[int], beyond_s: float) -> list[Pricing]:
    """Those at which the journeys, so many of each, might need longer than that."""
    pricings = (Pricing(crossing, counts) for crossing in crossings)
    return [own for own in pricings if own.plain_s > _NEARLY_FULL * beyond_s and 1 < own.trains <= MOST_TRAINS]


def limits(pricings: Sequence[Pricing], beyond_s: float, most: int = 0) -> Iterator[int | Limit]:
    """Yields its work, and each limit that asks for longer than any before. The place with most hope is priced next.

    A limit holds for up to `most` trains, or as many as it was priced for.
    """
    while pricings := [own for own in pricings if own.hope_s > beyond_s * (1 + _CLOSE)]:
        limit = yield from max(pricings, key=lambda own: (own.hope_s, own.plain_s)).try_prices(most)
        if limit and limit.needed_s > beyond_s:
            beyond_s = limit.needed_s
            yield limit


@cache
def load_kernels() -> None:
    """Compile them, or load them from the cache, so that this is not counted as solving time."""
    sorts = [Sort(up, (1, 1), (1, 2, 2), (1, 1, 1)) for up in (False, True)]
    crossing = Crossing(1, 2, [[[0, 0]] * 2] * 3, sorts, [[0], [1]], [0, 0], [1, 1])
    list(limits([Pricing(crossing, [1, 1])], 0.0))
