"""The most trains within the budget, with each ladder priced by its hull: a dual simplex that steps over corners.

There is a row for each ladder, where the flows less the sum are 0, and a last one for the budget. Every variable has
both limits, so after any change of ranges the last basis is still a good start. Bounds are worked out afresh from the
rows' prices, so rounding errors in the basis can make them weaker but never wrong.
"""

from __future__ import annotations

import math

import numpy as np

from railpipe.solvers.kernels.kernel import kernel
from railpipe.solvers.kernels.struct import Floats, Ints, Struct
from railpipe.stages.expansion.theoretical.tree.stairs import Stairs, first_corner, fit_hull

NONE = -1
TOLERANCE = 1e-6  # In trains.
_AGREEMENT = 1e-3  # Between the flows and the bound.
_THRIFT = 1e-7  # What money that is left is worth: next to nothing, but it keeps the budget's price above 0.
_LEAST_PIVOT = 1e-7
_FRESH_AFTER = 4000  # Pivots. Starting again is cheap, and sheds the rounding errors.


class Simplex(Struct):
    """The variables are the ladders' sums, then the money that is left, and then the flows."""

    stairs: Stairs
    rows: int
    variables: int
    budget: float
    trains: float  # Of the basis.
    is_lost: int  # 1 before the first solve, and if rounding errors kept the last one from an optimum.
    pivots: int
    fresh_at: int

    # By variable.
    place: Ints  # In the basis, or NONE.
    corner: Ints  # Of a ladder: where it is, or where its edge starts. Of the others: 1 at the upper limit.
    edge_end: Ints  # Of a ladder in the basis.
    edge_slope: Floats
    profit: Floats  # Of one more train in a flow, or of more money left, at the rows' prices.
    rate: Floats  # At which the profit falls as the prices move.
    reach: Floats  # How far they may move before the variable does.
    slowing: Floats  # By how much less the bound falls after that.
    way: Ints
    near: Ints  # The variables that have a reach.

    # By place in the basis.
    basic: Ints
    value: Floats
    column: Floats

    # By row.
    price: Floats
    move: Floats
    right: Floats  # The right-hand side that `value` is for.
    inverse: Floats  # Column by column. That of a ladder in the basis follows from the budget's, and is not kept.


def new_simplex(stairs: Stairs, budget: float) -> Simplex:
    rows = stairs.ladders + 1
    variables = rows + stairs.flows
    by_variable = "place", "corner", "edge_end", "edge_slope", "profit", "rate", "reach", "slowing", "way", "near"
    return Simplex(
        stairs=stairs,
        rows=rows,
        variables=variables,
        budget=budget,
        is_lost=1,
        inverse=np.zeros(rows * rows),
        **{name: np.zeros(variables) for name in by_variable},
        **{name: np.zeros(rows) for name in ("basic", "value", "column", "price", "move", "right")},
    )


@kernel
def _start_afresh(x: Simplex) -> None:
    """With every flow at its most, and nothing bought."""
    money = x.rows - 1
    for row in range(x.rows):
        x.place[row] = x.basic[row] = row
        x.value[row] = x.right[row] = x.price[row] = x.edge_slope[row] = x.profit[row] = 0.0
        x.inverse[money * x.rows + row] = row == money
    x.price[money], x.fresh_at = _THRIFT, x.pivots
    for flow in range(x.rows, x.variables):
        x.place[flow], x.corner[flow], x.profit[flow] = NONE, 1, 1.0
    for ladder in range(money):
        set_range(x, ladder, x.stairs.low[ladder], x.stairs.high[ladder])


@kernel
def set_range(x: Simplex, ladder: int, low: float, high: float) -> None:
    s = x.stairs
    s.low[ladder], s.high[ladder] = low, high
    fit_hull(s, ladder)
    slope = x.price[ladder] / x.price[s.ladders] if x.place[ladder] == NONE else x.edge_slope[ladder]
    corner, last = first_corner(s, ladder), s.last_corner[ladder]
    while corner < last and s.slope[corner] < slope:
        corner += 1
    x.corner[ladder], x.edge_end[ladder] = corner, corner + (corner < last and s.slope[corner] == slope)


@kernel
def sum_on(x: Simplex, ladder: int) -> float:
    return x.stairs.corner_sum[x.corner[ladder]] if x.place[ladder] == NONE else x.value[x.place[ladder]]


@kernel
def solve(x: Simplex, enough: float) -> float:
    """A bound on the trains. It is `enough` or less, or else the optimum, unless the simplex `is_lost`."""
    x.is_lost, bound = x.is_lost or x.pivots > x.fresh_at + _FRESH_AFTER, math.inf
    for _ in range(2):
        if x.is_lost:
            _start_afresh(x)
        bound = _iterate(x, enough)
        x.is_lost = not (bound <= enough or abs(bound - x.trains) < _AGREEMENT)
        if not x.is_lost:
            break
    return bound


@kernel
def _iterate(x: Simplex, enough: float) -> float:
    for _ in range(20 * x.rows):
        x.trains = _update_values(x)
        place, beyond = _most_infeasible(x)
        if place == NONE:
            return _bound(x, 0.0)
        if x.trains <= enough:
            break
        if not _pivot(x, place, beyond):
            along, x.trains = 2 * abs(x.trains / beyond), math.inf
            return _bound(x, along)
    x.trains = math.inf
    return _bound(x, 0.0)


@kernel
def _bound(x: Simplex, along: float) -> float:
    """At the prices that lie so far along their last move."""
    s = x.stairs
    money = max(0.0, x.price[s.ladders] + along * x.move[s.ladders])
    bound = money * x.budget
    for ladder in range(s.ladders):
        price, best = x.price[ladder] + along * x.move[ladder], -math.inf
        for corner in range(first_corner(s, ladder), s.last_corner[ladder] + 1):
            best = max(best, price * s.corner_sum[corner] - money * s.corner_cost[corner])
        bound += best
    for flow in range(s.flows):
        profit = 1 - _weighed(s, flow, x.price) - (along * _weighed(s, flow, x.move) if along else 0.0)
        bound += s.most[flow] * max(0.0, profit)
    return bound


@kernel
def _weighed(s: Stairs, flow: int, by_ladder: Floats) -> float:
    total = 0.0
    for entry in range(s.first_weight[flow], s.first_weight[flow + 1]):
        total += s.weight[entry] * by_ladder[s.ladder[entry]]
    return total


@kernel
def _update_values(x: Simplex) -> float:
    """For where the variables outside the basis now are. Gives the trains."""
    s, wanted, trains, left = x.stairs, x.column, 0.0, x.budget
    for ladder in range(s.ladders):
        total = s.corner_sum[x.corner[ladder]]
        left -= s.corner_cost[x.corner[ladder]]
        if x.place[ladder] == NONE:
            wanted[ladder] = total
        else:
            wanted[ladder], left = 0.0, left + x.edge_slope[ladder] * total
    wanted[s.ladders] = left
    for flow in range(s.flows):
        if x.place[x.rows + flow] == NONE and x.corner[x.rows + flow]:
            trains += s.most[flow]
            for entry in range(s.first_weight[flow], s.first_weight[flow + 1]):
                wanted[s.ladder[entry]] -= s.weight[entry] * s.most[flow]
    money = 0.0
    for row in range(x.rows):
        if wanted[row] != x.right[row]:
            money += _add_row(x, x.value, row, wanted[row] - x.right[row])
            x.right[row] = wanted[row]
    _add_column(x, x.value, s.ladders, money)
    for place in range(x.rows):
        trains += x.value[place] * (x.basic[place] >= x.rows)
    return trains


@kernel
def _add_row(x: Simplex, by_place: Floats, row: int, amount: float) -> float:
    """Add what so much of a row does to the basis. Gives how much of the budget's row must be added as well."""
    if row == x.rows - 1:
        return amount
    if x.place[row] == NONE:
        _add_column(x, by_place, row, amount)
        return 0.0
    by_place[x.place[row]] -= amount
    return amount * x.edge_slope[row]


@kernel
def _add_column(x: Simplex, by_place: Floats, row: int, amount: float) -> None:
    inverse, first = x.inverse, row * x.rows
    for place in range(x.rows):
        by_place[place] += amount * inverse[first + place]


@kernel
def _most_infeasible(x: Simplex) -> tuple[int, float]:
    """A place in the basis, and how far above its limits its value is, or if negative how far below."""
    s, worst, by = x.stairs, NONE, 0.0
    for place in range(x.rows):
        variable, low, high = x.basic[place], 0.0, math.inf
        if variable < s.ladders:
            low, high = s.corner_sum[x.corner[variable]], s.corner_sum[x.edge_end[variable]]
        elif variable >= x.rows:
            high = s.most[variable - x.rows]
        beyond = x.value[place] - min(max(x.value[place], low), high)
        if abs(beyond) > max(abs(by), TOLERANCE):
            worst, by = place, beyond
    return worst, by


@kernel
def _pivot(x: Simplex, place: int, beyond: float) -> bool:
    """Move the prices for as long as that lowers the bound. False if it falls for ever."""
    leaving, money = x.basic[place], x.rows - 1
    _aim(x, place, -1.0 if beyond > 0 else 1.0)
    corner, x.place[leaving] = x.corner[leaving], NONE
    if leaving >= money:
        x.corner[leaving], x.profit[leaving] = beyond > 0, 0.0
    elif beyond > 0:
        x.corner[leaving] = x.edge_end[leaving]
    entering, along = _longest_step(x, abs(beyond))
    if entering == NONE:
        x.corner[leaving], x.place[leaving] = corner, place
        return False
    for row in range(x.rows):
        x.price[row] += along * x.move[row]
    for variable in range(money, x.variables):
        x.profit[variable] -= along * x.rate[variable]
    if leaving < money:
        for other in range(x.rows):
            x.inverse[leaving * x.rows + other] = x.edge_slope[leaving] * x.inverse[money * x.rows + other]
        x.inverse[leaving * x.rows + place] -= 1
    _enter(x, entering, place)
    return True


@kernel
def _aim(x: Simplex, place: int, sign: float) -> None:
    s, money = x.stairs, x.rows - 1
    x.rate[money] = x.move[money] = sign * x.inverse[money * x.rows + place]
    for ladder in range(money):
        if x.place[ladder] == NONE:
            x.move[ladder] = sign * x.inverse[ladder * x.rows + place]
        else:
            x.move[ladder] = x.edge_slope[ladder] * x.move[money] - sign * (x.place[ladder] == place)
    for flow in range(s.flows):
        in_basis = x.place[x.rows + flow]
        x.rate[x.rows + flow] = _weighed(s, flow, x.move) if in_basis == NONE else sign * (in_basis == place)


@kernel
def _longest_step(x: Simplex, falling: float) -> tuple[int, float]:
    """The variable that enters the basis, and how far the prices move. Those on the way go to their next corners."""
    count = 0
    for variable in range(x.variables):
        if x.place[variable] == NONE and _look_ahead(x, variable):
            x.near[count], count = variable, count + 1
    while count:
        nearest = 0
        for index in range(1, count):
            if x.reach[x.near[index]] < x.reach[x.near[nearest]]:
                nearest = index
        variable = x.near[nearest]
        along, falling = x.reach[variable], falling - x.slowing[variable]
        if falling <= TOLERANCE:
            return variable, along
        x.corner[variable] += x.way[variable]
        if not _look_ahead(x, variable):
            count -= 1
            x.near[nearest] = x.near[count]
            if not count:
                x.corner[variable] -= x.way[variable]
                return variable, along
    return NONE, 0.0


@kernel
def _look_ahead(x: Simplex, variable: int) -> bool:
    """Whether the prices' move will take it to another corner. If so, note when."""
    s, money, corner = x.stairs, x.rows - 1, x.corner[variable]
    if variable >= money:
        way, profit, rate = 1 - 2 * corner, x.profit[variable], x.rate[variable]
        length = math.inf if variable == money else s.most[variable - x.rows]
    else:
        way = 1 if x.move[variable] * x.price[money] > x.price[variable] * x.move[money] else -1
        if corner == (s.last_corner[variable] if way > 0 else first_corner(s, variable)):
            return False
        edge = min(corner, corner + way)
        profit = x.price[variable] - s.slope[edge] * x.price[money]
        rate, length = s.slope[edge] * x.move[money] - x.move[variable], s.corner_sum[edge + 1] - s.corner_sum[edge]
    if rate * way > -_LEAST_PIVOT:
        return False
    x.way[variable], x.reach[variable], x.slowing[variable] = way, max(0.0, profit / rate), abs(rate) * length
    return True


@kernel
def _enter(x: Simplex, variable: int, place: int) -> None:
    s, column, money = x.stairs, x.column, 0.0
    for other in range(x.rows):
        column[other] = 0.0
    if variable < s.ladders:
        edge = min(x.corner[variable], x.corner[variable] + x.way[variable])
        x.corner[variable], x.edge_end[variable], x.edge_slope[variable] = edge, edge + 1, s.slope[edge]
        money = s.slope[edge] + _add_row(x, column, variable, -1.0)
    elif variable == s.ladders:
        money = 1.0
    else:
        for entry in range(s.first_weight[variable - x.rows], s.first_weight[variable - x.rows + 1]):
            money += _add_row(x, column, s.ladder[entry], s.weight[entry])
    _add_column(x, column, s.ladders, money)
    x.place[variable], x.basic[place], x.pivots = place, variable, x.pivots + 1
    for row in range(x.rows):
        if row == s.ladders or x.place[row] == NONE:
            _eliminate(x, x.inverse, row * x.rows, place)
    _eliminate(x, x.value, 0, place)


@kernel
def _eliminate(x: Simplex, by_place: Floats, first: int, place: int) -> None:
    column = x.column
    amount = by_place[first + place] / column[place]
    if amount:
        for other in range(x.rows):
            by_place[first + other] -= amount * column[other]
        by_place[first + place] = amount
