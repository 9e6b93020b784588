"""Narrow the ranges of the ladders' sums: by a decision, by what that implies, and by the prices."""

from __future__ import annotations

import math

from railpipe.solvers.kernels.kernel import kernel
from railpipe.solvers.kernels.struct import Floats
from railpipe.stages.expansion.theoretical.tree.simplex import TOLERANCE, Simplex, set_range
from railpipe.stages.expansion.theoretical.tree.stairs import Stairs, step_at

_WORTH_TRIMMING = 0.95  # Of a range. A smaller cut does not pay for a new hull.


@kernel
def save(s: Stairs, ranges: Floats, first: int) -> None:
    for ladder in range(s.ladders):
        ranges[first + 2 * ladder], ranges[first + 2 * ladder + 1] = s.low[ladder], s.high[ladder]


@kernel
def restore(x: Simplex, ranges: Floats, first: int) -> None:
    s = x.stairs
    for ladder in range(s.ladders):
        low, high = ranges[first + 2 * ladder], ranges[first + 2 * ladder + 1]
        if low != s.low[ladder] or high != s.high[ladder]:
            set_range(x, ladder, low, high)


@kernel
def narrow(x: Simplex, ladder: int, low: float, high: float) -> bool:
    """A ladder with more flows carries at least as much. False if some range is left empty."""
    s = x.stairs
    rises, falls = low > s.low[ladder], high < s.high[ladder]
    fits = _cut(x, ladder, low, high)
    for pair in range(s.first_wider[ladder], s.first_wider[ladder + 1] * rises):
        fits = fits and _cut(x, s.wider[pair], low * s.wider_ratio[pair] - TOLERANCE, math.inf)
    for pair in range(s.first_narrower[ladder], s.first_narrower[ladder + 1] * falls):
        fits = fits and _cut(x, s.narrower[pair], 0.0, high / s.narrower_ratio[pair] + TOLERANCE)
    return fits


@kernel
def _cut(x: Simplex, ladder: int, low: float, high: float) -> bool:
    s = x.stairs
    low, high = max(low, s.low[ladder]), min(high, s.high[ladder])
    if low <= high and (low > s.low[ladder] or high < s.high[ladder]):
        set_range(x, ladder, low, high)
    return low <= high


@kernel
def trim(x: Simplex, room: float, scratch: Floats) -> bool:
    """Cut off the sums that at the optimum's prices lose more than `room` against a ladder's best."""
    s = x.stairs
    for ladder in range(s.ladders):
        scratch[2 * ladder], scratch[2 * ladder + 1] = _paying(x, ladder, room + TOLERANCE)
    for ladder in range(s.ladders):
        low, high = scratch[2 * ladder], scratch[2 * ladder + 1]
        if high - low < _WORTH_TRIMMING * (s.high[ladder] - s.low[ladder]) and not narrow(x, ladder, low, high):
            return False
    return True


@kernel
def _paying(x: Simplex, ladder: int, room: float) -> tuple[float, float]:
    s, price, money = x.stairs, x.price[ladder], x.price[x.rows - 1]
    least = price * s.corner_sum[x.corner[ladder]] - money * s.corner_cost[x.corner[ladder]] - room
    low, high, start = math.inf, 0.0, s.low[ladder]
    for step in range(step_at(s, ladder, 0.0), s.first_step[ladder + 1]):
        end, needed = min(s.height[step], s.high[ladder]), least + money * s.cost[step]
        if max(price * start, price * end) >= needed:
            low = min(low, start if price * start >= needed else needed / price)
            high = end if price * end >= needed else needed / price
        if end >= s.high[ladder]:
            break
        start = end
    return low, high
