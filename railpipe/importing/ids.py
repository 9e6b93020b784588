"""Ids that a study accepts, from those of another format."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from railpipe.study.rows import SectionRow


def distinct_names(names: Iterable[str]) -> list[str]:
    """The same names, with ` (2)` and so on after those that came before."""
    taken, tries = dict[str, None](), Counter[str]()
    for name in names:
        free = name
        while free in taken:
            tries[name] += 1
            free = f"{name} ({tries[name] + 1})"
        taken[free] = None
    return list(taken)


def location_ids(ids: Iterable[str]) -> list[str]:
    """Without the two characters that separate locations in a train's `via` and `alternatives`."""
    return distinct_names(name.replace(">", "_").replace("|", "_") for name in ids)


def with_distinct_ids(sections: Sequence[SectionRow]) -> list[SectionRow]:
    """`A` to `B-C` and `A-B` to `C` would both be `A-B-C`."""
    ids = distinct_names(row.id for row in sections)
    return [row if row.id == name else replace(row, section=name) for row, name in zip(sections, ids, strict=True)]
