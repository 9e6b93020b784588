"""Ways to lay out a first timetable. Annealing keeps a timetable's broad shape, so several shapes are raced."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from railpipe.stages.capacity.directions import same_way
from railpipe.stages.capacity.kinds import Kind

TIDE = 1 << 30  # A fleet of all the trains in one direction.


class Pattern(NamedTuple):
    fleet: int  # How many trains run one way before the direction changes.
    anywhere: bool  # Each goes wherever it costs least, instead of after those before it.
    by_speed: int  # 1: the fastest first. -1: the slowest first. 0: mixed.
    up_first: bool = True
    opposed: bool = False  # The other direction goes the other way by speed, so that slow, long trains meet short ones.


# The most promising first, as a short search tries only a few.
PATTERNS = (
    Pattern(1, True, 1),
    Pattern(2, False, 1),
    Pattern(TIDE, False, 1),
    Pattern(1, True, 1, opposed=True),
    Pattern(TIDE, True, 1),
    Pattern(TIDE, False, 1, up_first=False),
    Pattern(1, True, 0),
    Pattern(TIDE, True, -1),
)


def laying_order(
    pattern: Pattern, kinds: Sequence[Kind], counts: Sequence[int], random: np.random.Generator
) -> list[int]:
    """The kind of each train, in the order to insert them."""
    is_up, placed = same_way([kind.train for kind in kinds]), []
    fleets = max(1, round(sum(counts) / 2 / pattern.fleet))
    for up in True, False:
        by_speed = -pattern.by_speed if pattern.opposed and not up else pattern.by_speed
        trains = [
            (by_speed * _slowness(kinds[kind]), (copy + random.random()) / count, kind)
            for kind, count in enumerate(counts)
            for copy in range(count * (is_up[kind] == up))
        ]
        for place, (*_, kind) in enumerate(sorted(trains)):
            placed.append((place * fleets // len(trains), up != pattern.up_first, place, kind))
    return [kind for *_, kind in sorted(placed)]


def _slowness(kind: Kind) -> float:
    legs = kind.train.legs
    return sum(leg.run_s for leg in legs) / sum(leg.section.length_m for leg in legs)
