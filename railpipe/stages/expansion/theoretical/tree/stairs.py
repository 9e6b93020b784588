"""Ladders as stairs: what it costs to carry each sum of flows, and the convex hull of that over a range of sums."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from railpipe.solvers.kernels.kernel import kernel
from railpipe.solvers.kernels.struct import Floats, Ints, Struct
from railpipe.stages.expansion.theoretical.rungs import Ladder

_STEEPEST = 300.0  # A hull is lowered to this slope, as a sliver of a step would upset the simplex.


class Stairs(Struct):
    """A step is for the sums above the height of the one before, up to its own."""

    ladders: int
    flows: int

    first_step: Ints  # By ladder.
    height: Floats
    cost: Floats

    # By flow: the ladders that it weighs on.
    first_weight: Ints
    ladder: Ints
    weight: Floats
    most: Floats

    # By ladder: those whose sum is at least `ratio` times its own, and those of which that holds the other way.
    first_wider: Ints
    wider: Ints
    wider_ratio: Floats
    first_narrower: Ints
    narrower: Ints
    narrower_ratio: Floats

    # By ladder: the range of its sum. Its hull has the corners from `first_step` plus its number to `last_corner`.
    low: Floats
    high: Floats
    last_corner: Ints
    corner_sum: Floats
    corner_cost: Floats
    slope: Floats  # To the next corner.


def stairs_of(ladders: Sequence[Ladder], costs: Floats) -> Stairs:
    """`costs` is by rung."""
    weights, tops = np.array([ladder.weights for ladder in ladders]), np.array([ladder.top for ladder in ladders])
    steps = [_steps(ladder, costs) for ladder in ladders]
    first_step = np.cumsum([0, *(len(heights) for heights, _ in steps)])
    with np.errstate(divide="ignore", invalid="ignore"):
        most = (tops[:, None] / weights).min(axis=0)
        ratios = np.array([(weights[:, own > 0] / own[own > 0]).min(axis=1) for own in weights])
    np.fill_diagonal(ratios, 0)
    corners = first_step[-1] + len(ladders)
    return Stairs(
        ladders=len(ladders),
        flows=weights.shape[1],
        first_step=first_step,
        height=np.concatenate([heights for heights, _ in steps]),
        cost=np.concatenate([spent for _, spent in steps]),
        most=most,
        **_sparse(weights.T, "first_weight", "ladder", "weight"),
        **_sparse(ratios, "first_wider", "wider", "wider_ratio"),
        **_sparse(ratios.T, "first_narrower", "narrower", "narrower_ratio"),
        low=np.zeros(len(ladders)),
        high=np.minimum(tops, weights @ most),
        last_corner=np.zeros(len(ladders)),
        **{name: np.zeros(corners) for name in ("corner_sum", "corner_cost", "slope")},
    )


def _steps(ladder: Ladder, costs: Floats) -> tuple[Floats, Floats]:
    heights, spent = np.append(ladder.heights, ladder.top), np.append(0, np.cumsum(costs[ladder.rungs]))
    rises = [True, *(higher > lower * (1 + 1e-9) for lower, higher in pairwise(heights))]
    return heights[rises], spent[rises]


def _sparse(matrix: Floats, first: str, column: str, value: str) -> dict[str, Floats | Ints]:
    rows, columns = np.nonzero(matrix)
    return {first: np.searchsorted(rows, np.arange(len(matrix) + 1)), column: columns, value: matrix[rows, columns]}


@kernel
def first_corner(s: Stairs, ladder: int) -> int:
    return s.first_step[ladder] + ladder


@kernel
def step_at(s: Stairs, ladder: int, total: float) -> int:
    """The first step in the ladder's range that carries the sum."""
    step, last = s.first_step[ladder], s.first_step[ladder + 1] - 1
    while step < last and (s.height[step] <= s.low[ladder] or s.height[step] < total):
        step += 1
    return step


@kernel
def fit_hull(s: Stairs, ladder: int) -> None:
    first, step = first_corner(s, ladder), step_at(s, ladder, 0.0)
    last, s.corner_sum[first], s.corner_cost[first] = first, s.low[ladder], s.cost[step]
    while step < s.first_step[ladder + 1] and s.corner_sum[last] < s.high[ladder]:
        total = min(s.height[step], s.high[ladder])
        cost = min(s.cost[step], s.corner_cost[last] + _STEEPEST * (total - s.corner_sum[last]))
        while True:
            slope = (cost - s.corner_cost[last]) / (total - s.corner_sum[last])
            if last == first or slope > s.slope[last - 1] * (1 + 1e-9):
                break
            last -= 1
        s.slope[last], s.corner_sum[last + 1], s.corner_cost[last + 1] = slope, total, cost
        last, step = last + 1, step + 1
    s.last_corner[ladder] = last
