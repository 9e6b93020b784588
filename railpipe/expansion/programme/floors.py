"""Bounds for a programme, from solving each target alone.

Whatever meets a target is worth at least the cheapest plan for it, at any prices. A programme's spend is no less than
the sum of what stands at each target, priced at how much waiting for the next target would have saved. With those
prices the floors bound the spend almost as tightly as the targets were solved.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from railpipe.expansion.offers import Plan
from railpipe.expansion.programme.terms import Prices, Terms
from railpipe.expansion.theoretical.plans import least_spend
from railpipe.expansion.theoretical.solver import Deadline
from railpipe.expansion.theoretical.traffic import Floats, Traffic
from railpipe.progress import progress

_SLACK = 1 - 1e-9  # Keeps rounding from cutting off the very plan that gave a floor.


@dataclass(frozen=True, slots=True)
class Floor:
    """At these prices, what stands at the end of the period has at least this worth."""

    period: int
    prices: Prices
    worth: float
    plan: Plan  # The cheapest that was found to meet the period's target.


def floors_of(traffic: Traffic, terms: Terms, deadline: Deadline) -> list[Floor]:
    """Every target must be reachable. The last counts for most of the spend, so it has first call on the time."""
    *earlier, last = terms.targets
    final = _floor(traffic, terms, last, terms.lowest_prices(last), deadline.share(0.7 if earlier else 1))
    floors = []
    for k, (period, following) in enumerate(pairwise(terms.targets)):
        now, later = terms.lowest_prices(period), terms.lowest_prices(following)
        savings = {name: now[name] - later[name] for name in now}
        # Works that waiting makes no cheaper would be free at these prices, and the floor would say nothing.
        prices = savings if all(savings[name] > 0 for name, price in now.items() if price) else now
        floors.append(_floor(traffic, terms, period, prices, deadline.share(1 / (len(earlier) - k))))
    return [*floors, final]


def _floor(traffic: Traffic, terms: Terms, period: int, prices: Prices, deadline: Deadline) -> Floor:
    progress(f"programme: the least works for {terms.targets[period]:,.0f} trains")
    answer = least_spend(traffic, terms.offers_in(period, prices), terms.targets[period], deadline)
    assert answer.plan is not None and answer.bound is not None
    return Floor(period, prices, answer.bound * _SLACK, answer.plan)


def least_cost(terms: Terms, floors: Sequence[Floor]) -> float:
    """No programme spends less. Infinite if none can pay for the floors."""
    return _relaxed(terms, floors, _by_period(terms, terms.prices))


def most_worth(terms: Terms, prices: Prices) -> float:
    """At these prices, no programme ends with works that are worth more. Minus infinity if there is no programme."""
    return -_relaxed(terms, (), -_by_period(terms, [prices] * terms.periods))


def _relaxed(terms: Terms, floors: Sequence[Floor], objective: Floats) -> float:
    """The least objective over how much of each work to build in each period, in any fractions and with no traffic."""
    works, periods = terms.offers.works.values(), np.arange(terms.periods)[:, None]
    if not works:
        return 0.0
    prices = _by_period(terms, terms.prices)
    rows = [(prices * (periods <= period), money) for period, money in enumerate(terms.money)]
    rows += [(prices * (periods == period), cap) for period, cap in enumerate(terms.caps)]
    rows += [(-_by_period(terms, [floor.prices]) * (periods <= floor.period), -floor.worth) for floor in floors]
    rows = [(row, limit) for row, limit in rows if limit < math.inf]
    in_all = sparse.hstack([sparse.eye_array(len(works))] * terms.periods)
    matrix = sparse.vstack([in_all, -in_all, *(sparse.coo_array(row.reshape(1, -1)) for row, _ in rows)])
    limits = [*(work.most for work in works), *(-work.least for work in works), *(limit for _, limit in rows)]
    found = linprog(objective.ravel(), matrix, limits)
    if found.status == 2:
        return math.inf
    return found.fun if found.success else -math.inf


def _by_period(terms: Terms, prices: Sequence[Prices]) -> Floats:
    return np.array([[own[name] for name in terms.offers.works] for own in prices])
