"""Depth first through the ranges of the ladders' sums, for flows that beat a cutoff within the budget."""

from __future__ import annotations

import math

import numpy as np

from railpipe.solvers.kernels.kernel import kernel
from railpipe.solvers.kernels.struct import Floats, Ints, Struct
from railpipe.stages.expansion.theoretical.tree.ranges import narrow, restore, save, trim
from railpipe.stages.expansion.theoretical.tree.simplex import NONE, TOLERANCE, Simplex, solve, sum_on
from railpipe.stages.expansion.theoretical.tree.stairs import step_at

_MEMORY = 10  # A split's loss is the mean of about so many trials.
_BEYOND_CUTOFF = 1.15  # A trial that is cut off shows only part of its loss, so it counts as more than was expected.
_TRIES_AT_ROOT = 100  # A good split matters most where the bound is still far above the cutoff.
_LEAST_LOSS = 1e-3


class Descent(Struct):
    """A node is split at the top of a step. Its lower side does without the next step, and its upper side buys it."""

    simplex: Simplex
    cutoff: float
    relaxed: float  # The bound at the root.
    greed: float  # After each find, the cutoff is at least so many times its trains.

    # A row of ranges has the low and the high of each ladder in turn.
    waiting: Floats  # A row for each node that is still to be searched, from `first` to `depth`.
    first: int
    depth: int
    is_open: int  # 1 if the ranges of the simplex are such a node too.
    scratch: Floats

    # The ends: nodes above the cutoff that need no split.
    most: float  # The greatest of their bounds.
    span: Floats  # A row of ranges that holds them all.
    best: float  # The most trains within the budget,
    best_sum: Floats  # and their sum on each ladder.

    # By step, and for `loss` by side too: what the bound has lost, for each share of the way that a sum had to move.
    loss: Floats
    trials: Ints

    # By candidate for a split.
    ladder: Ints
    step: Ints
    share: Floats  # Of its hull's edge, that the sum has climbed.
    score: Floats


def new_descent(simplex: Simplex) -> Descent:
    ladders, steps = simplex.stairs.ladders, len(simplex.stairs.height)
    return Descent(
        simplex=simplex,
        relaxed=solve(simplex, 0.0),
        waiting=np.zeros(2 * ladders * (steps + 1)),
        best_sum=np.zeros(ladders),
        loss=np.zeros(2 * steps),
        **{name: np.zeros(2 * ladders) for name in ("scratch", "span")},
        **{name: np.zeros(steps) for name in ("trials", "ladder", "step", "share", "score")},
    )


@kernel
def descend(d: Descent, work: int) -> bool:
    """Go on for about so many pivots. Gives whether every node has been searched."""
    x = d.simplex
    until = x.pivots + work
    while x.pivots < until and (d.is_open or d.depth > d.first):
        if not d.is_open:
            d.depth -= 1
            restore(x, d.waiting, 2 * x.stairs.ladders * d.depth)
        d.is_open, until = _visit(d), until - 1
    return not d.is_open and d.depth == d.first


@kernel
def _visit(d: Descent) -> bool:
    """Gives whether it left a narrower node open."""
    x = d.simplex
    bound = solve(x, d.cutoff)
    if bound > d.cutoff and not x.is_lost:
        bound = min(bound, solve(x, d.cutoff)) if trim(x, bound - d.cutoff, d.scratch) else d.cutoff
    if bound <= d.cutoff:
        return False
    is_affordable = not x.is_lost and _spend(x) <= x.budget * (1 + 1e-10)
    count = 0 if is_affordable or x.is_lost else _list_splits(d)
    if count:
        return _split(d, count, bound)
    _note_end(d, bound, is_affordable)
    return False


@kernel
def _spend(x: Simplex) -> float:
    s, spend = x.stairs, 0.0
    for ladder in range(s.ladders):
        spend += s.cost[step_at(s, ladder, sum_on(x, ladder) - TOLERANCE)]
    return spend


@kernel
def _note_end(d: Descent, bound: float, is_affordable: bool) -> None:
    x, s = d.simplex, d.simplex.stairs
    d.most = max(d.most, bound)
    for ladder in range(s.ladders):
        d.span[2 * ladder] = min(d.span[2 * ladder], s.low[ladder])
        d.span[2 * ladder + 1] = max(d.span[2 * ladder + 1], s.high[ladder])
    if is_affordable and bound > d.best:
        d.best, d.cutoff = bound, max(d.cutoff, d.greed * bound)
        for ladder in range(s.ladders):
            d.best_sum[ladder] = sum_on(x, ladder) - TOLERANCE


@kernel
def _list_splits(d: Descent) -> int:
    """The steps under each edge on which a sum costs less than it really does."""
    x, s, count = d.simplex, d.simplex.stairs, 0
    for ladder in range(s.ladders):
        total, corner = sum_on(x, ladder), x.corner[ladder]
        start, own = s.corner_sum[corner], step_at(s, ladder, total - TOLERANCE)
        end = start if x.place[ladder] == NONE else s.corner_sum[x.edge_end[ladder]]
        if start + TOLERANCE < total < end - TOLERANCE:
            for step in range(step_at(s, ladder, start), step_at(s, ladder, end)):
                count = _offer(d, count, ladder, step, (total - start) / (end - start))
        elif s.cost[own] > s.corner_cost[corner if total <= start + TOLERANCE else x.edge_end[ladder]]:
            count = _offer(d, count, ladder, own - 1, 0.5)  # The hull was lowered here.
    return count


@kernel
def _offer(d: Descent, count: int, ladder: int, step: int, share: float) -> int:
    d.ladder[count], d.step[count], d.share[count] = ladder, step, share
    lower, upper = share * d.loss[2 * step], (1 - share) * d.loss[2 * step + 1]
    d.score[count] = (lower + _LEAST_LOSS) * (upper + _LEAST_LOSS) if d.trials[step] else math.inf
    return count + 1


@kernel
def _split(d: Descent, count: int, bound: float) -> bool:
    """Try the splits that are new, and the best few of the others. Take the one whose two sides both lose most."""
    x, row = d.simplex, 2 * d.simplex.stairs.ladders * d.depth
    chosen, most, upper_first = 0, 0.0, False
    tries = 1 + int(_TRIES_AT_ROOT * ((bound - d.cutoff) / (max(d.relaxed, bound) - d.cutoff)) ** 3)
    save(x.stairs, d.scratch, 0)
    while tries:
        candidate = 0
        for other in range(count):
            candidate = other if d.score[other] > d.score[candidate] else candidate
        if d.score[candidate] < 0:
            break
        tries, d.score[candidate] = tries - (d.score[candidate] < math.inf), -1.0
        d.trials[d.step[candidate]] += 1
        lower, upper = _try(d, candidate, False, bound), _try(d, candidate, True, bound)
        if min(lower, upper) <= d.cutoff:
            return max(lower, upper) > d.cutoff and _take(d, candidate, upper > lower)
        score = (bound - lower + _LEAST_LOSS) * (bound - upper + _LEAST_LOSS)
        if score > most:
            chosen, most, upper_first = candidate, score, upper > lower
    _take(d, chosen, not upper_first)
    save(x.stairs, d.waiting, row)
    restore(x, d.scratch, 0)
    d.depth += 1
    return _take(d, chosen, upper_first)


@kernel
def _take(d: Descent, candidate: int, upper: bool) -> bool:
    top = d.simplex.stairs.height[d.step[candidate]]
    return narrow(d.simplex, d.ladder[candidate], top if upper else 0.0, math.inf if upper else top)


@kernel
def _try(d: Descent, candidate: int, upper: bool, bound: float) -> float:
    """The bound on one side, or the cutoff."""
    side = max(d.cutoff, min(bound, solve(d.simplex, d.cutoff))) if _take(d, candidate, upper) else d.cutoff
    restore(d.simplex, d.scratch, 0)
    step, moved = d.step[candidate], 1 - d.share[candidate] if upper else d.share[candidate]
    expected, loss = d.loss[2 * step + upper], (bound - side) / moved
    if side <= d.cutoff:
        loss = max(loss, _BEYOND_CUTOFF * expected)
    d.loss[2 * step + upper] += (loss - expected) / min(d.trials[step], _MEMORY)
    return side
