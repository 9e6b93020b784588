"""Rungs: the steps by which works raise what a section can carry.

A rung is needed when the flows fill more lanes of its section than there are below it. If each flow uses one rung's
section at least as much as another's, the second is never needed without the first. Some best plan buys only the rungs
that it needs, so those orders can be imposed, and they show which rungs no budget or flow can reach.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railpipe.stages.expansion.offers import Offers, affordable
from railpipe.stages.expansion.theoretical.traffic import Floats, Traffic


@dataclass(frozen=True, slots=True)
class Rung:
    section: str
    lanes_below: int
    lanes: int
    cost: float  # Beyond the cheapest way to have `lanes_below`.


@dataclass(frozen=True, slots=True)
class Rungs:
    rungs: tuple[Rung, ...]  # Each comes after all that it needs.
    usage: Floats  # By rung and flow. A rung is needed when its usage by all the flows passes 1.
    needs: tuple[tuple[int, int], ...]  # A rung, and one that it needs directly.
    ceilings: Floats  # Usages that can never pass 1.


class Ladder(NamedTuple):
    """The rungs of sections that carry the same flows. One sum of those is at most the first height not bought."""

    weights: Floats  # By flow.
    rungs: NDArray[np.intp]  # From the lowest.
    heights: Floats
    top: float
    spread: float  # How far the sections are from weighing the flows alike. At 0 the ladder says all that they do.

    @property
    def is_nearly_exact(self) -> bool:
        return self.spread < 0.01


def ladders_of(rungs: Rungs) -> list[Ladder]:
    """Flows that only a ceiling limits have a ladder with no rungs."""
    chains = defaultdict[bytes, list[int]](list)
    for rung, usage in enumerate(rungs.usage):
        chains[(usage > 0).tobytes()].append(rung)
    bare = [ceiling for ceiling in rungs.ceilings if (ceiling > 0).tobytes() not in chains]
    return [_ladder(rungs, np.array(chain)) for chain in chains.values()] + [
        Ladder(ceiling / ceiling.max(), np.zeros(0, np.intp), np.zeros(0), 1 / ceiling.max(), 0.0) for ceiling in bare
    ]


def rungs_needed(rungs: Rungs, ladders: Sequence[Ladder], ranges: Floats) -> tuple[NDArray, NDArray]:
    """By rung, whether flows must need it and whether they may, if each ladder's sum is from a low to a high."""
    known = {
        (ladder.weights > 0).tobytes(): (ladder.weights, *own) for ladder, own in zip(ladders, ranges, strict=True)
    }
    must, may = np.zeros(len(rungs.usage), bool), np.ones(len(rungs.usage), bool)
    for rung, usage in enumerate(rungs.usage):
        if (usage > 0).tobytes() in known:
            weights, low, high = known[(usage > 0).tobytes()]
            relative = usage[usage > 0] / weights[usage > 0]
            must[rung], may[rung] = low * relative.min() > 1 + 1e-6, high * relative.max() > 1 - 1e-6
    return must, may


def _ladder(rungs: Rungs, chain: NDArray[np.intp]) -> Ladder:
    usage = rungs.usage[chain]
    weights = usage.sum(axis=0) / usage.sum(axis=0).max()
    used = weights > 0
    relative = usage[:, used] / weights[used]
    top = 1 / (rungs.ceilings[:, used] / weights[used]).min(axis=1).max()
    heights = (1 / relative.min(axis=1)).clip(max=top)
    order, spread = np.argsort(heights, kind="stable"), (relative.max(axis=1) / relative.min(axis=1)).max() - 1
    return Ladder(weights, chain[order], heights[order], float(top), float(spread))


def rungs_of(traffic: Traffic, offers: Offers, budget: float = math.inf, trains: float = math.inf) -> Rungs:
    """The rungs that a plan within the budget could need, to carry no more than `trains`."""
    found = [
        (rung, load / rung.lanes_below)
        for section, load in zip(traffic.sections, traffic.load, strict=True)
        for rung in _section_rungs(offers, section)
    ]
    if trains < math.inf:
        found.append((Rung("", 1, 1, math.inf), np.full(traffic.load.shape[1], 1 / max(trains, 1e-9))))
    found.sort(key=lambda pair: -pair[1].sum())
    rungs, usage = [rung for rung, _ in found], np.array([usage for _, usage in found])
    needed = _needed_first(usage)
    live, ceilings = _within_reach(rungs, needed, offers.cost(offers.required), budget)
    number = {rung: k for k, rung in enumerate(live)}
    needs = tuple((number[rung], number[first]) for rung in live for first in _directly(needed, rung))
    return Rungs(tuple(rungs[k] for k in live), usage[live], needs, usage[ceilings])


def _section_rungs(offers: Offers, section: str) -> Iterator[Rung]:
    """The last is one that no money can buy."""
    options = offers.options(section)
    costs: dict[int, float] = {}
    cheapest = math.inf
    for option in sorted(options, key=lambda option: -option.lanes):
        costs[option.lanes] = cheapest = min(cheapest, option.cost)
    levels = sorted(costs)
    yield from (Rung(section, below, lanes, costs[lanes] - costs[below]) for below, lanes in pairwise(levels))
    yield Rung(section, levels[-1], levels[-1], math.inf)


def _needed_first(usage: Floats) -> list[int]:
    """For each rung, as the bits of a number, the earlier rungs that it is never needed without."""
    needed = [(1 << rung) - 1 for rung in range(len(usage))]
    for by_rung in usage.T:
        users, heavier = np.flatnonzero(by_rung), 0
        for rung in users[np.argsort(-by_rung[users], kind="stable")].tolist():
            needed[rung] &= heavier
            heavier |= 1 << rung
    return needed


def _within_reach(rungs: list[Rung], needed: list[int], committed: float, budget: float) -> tuple[list[int], list[int]]:
    """The rungs that can be bought, and the first ones that cannot."""
    costs = np.array([rung.cost for rung in rungs])
    live, ceilings, beyond = [], [], 0
    for rung, firsts in enumerate(needed):
        if firsts & beyond:
            continue
        cost = costs[rung] + costs[_bits(firsts)].sum()
        if cost < math.inf and affordable(committed + cost, budget):
            live.append(rung)
        else:
            ceilings.append(rung)
            beyond |= 1 << rung
    return live, ceilings


def _bits(number: int) -> NDArray[np.intp]:
    packed = np.frombuffer(number.to_bytes(number.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))


def _directly(needed: list[int], rung: int) -> Iterator[int]:
    rest = needed[rung]
    while rest:
        yield (first := rest.bit_length() - 1)
        rest &= ~(needed[first] | 1 << first)
