"""Which rows of the mix scale together, and each one's share of its group."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from railpipe.railway import MixRow


class Share(NamedTuple):
    group: int
    of_group: float


def shares_of(mix: Sequence[MixRow], free_shares: bool) -> list[Share]:
    """With free shares each corridor is a group. Otherwise the whole mix is one."""
    numbers: dict[str, int] = {}
    groups = [numbers.setdefault(row.corridor, len(numbers)) if free_shares else 0 for row in mix]
    weights: dict[int, float] = defaultdict(float)
    for row, group in zip(mix, groups, strict=True):
        weights[group] += row.weight
    return [Share(group, row.weight / weights[group]) for row, group in zip(mix, groups, strict=True)]
