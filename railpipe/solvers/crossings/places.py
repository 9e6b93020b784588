"""Find the crossing places: each is a loop, with the blocks on both sides as far as the next place with room.

Only trains that run right through are kept, each as quick as it can be and with the least gap to its neighbour. So
whatever the place cannot do for them, the railway cannot do for all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from railpipe.model.problem import Course, Hold, Journey, Resource

MOST_SORTS = 8  # The work grows with a high power of these two.
_MOST_TRACKS = 3


class Sort(NamedTuple):
    """Trains that pass alike. Each tuple is by resource, in the order that they take them."""

    up: bool
    onward_s: tuple[int, ...]  # From its entry to the next one's.
    released_at: tuple[int, ...]  # The resource whose entry it is given up after,
    lag_s: tuple[int, ...]  # and by how long.


class Crossing(NamedTuple):
    """Resources are in the order of the up trains."""

    loop: int  # Which of them it is.
    tracks: int  # Of the loop.
    gap_s: list[list[list[int]]]  # By resource, and by whether the leader and the follower run up.
    sorts: list[Sort]
    # By sort.
    owners: list[list[int]]  # Which of the journeys.
    first_entry_s: list[int]
    to_go_s: list[int]  # From the entry to the last resource until the train's end.

    def paces_s(self) -> list[list[int]]:
        """By block and sort: the least time from one entry to the next train's."""
        paces = []
        for block in (block for block in range(len(self.gap_s)) if block != self.loop):
            taken = ((sort, block if sort.up else len(self.gap_s) - 1 - block) for sort in self.sorts)
            paces.append(
                [sum(s.onward_s[k : s.released_at[k]]) + s.lag_s[k] + min(self.gap_s[block][s.up]) for s, k in taken]
            )
        return paces


def crossings_of(resources: Sequence[Resource], journeys: Sequence[Journey]) -> Iterator[Crossing]:
    owners, through = defaultdict[Course, list[int]](list), defaultdict[tuple[int, ...], list](list)
    for owner, journey in enumerate(journeys):
        owners[journey.course].append(owner)
    for course in owners:
        for holds in _around_loops(resources, course):
            line = tuple(hold.options[0] for hold in holds)
            through[min(line, line[::-1])].append((course, holds, line < line[::-1]))
    for line, passing in through.items():
        times = defaultdict[Sort, list[tuple[int, int, int]]](list)
        for course, holds, up in passing:
            to_go_s = sum(course.least_s[holds[-1].enter : course.arrival])
            times[_sort_of(course, holds, up)] += [(owner, holds[0].enter, to_go_s) for owner in owners[course]]
        if len(times) <= MOST_SORTS and (gap_s := _gaps_s(resources, line, passing)):
            loop = next(k for k, resource in enumerate(line) if resources[resource].capacity > 1)
            numbers = [[owner for owner, _, _ in own] for own in times.values()]
            entries_s = [min(journeys[k].times_alone()[entry] for k, entry, _ in own) for own in times.values()]
            ends_s = [min(to_go_s for _, _, to_go_s in own) for own in times.values()]
            yield Crossing(loop, resources[line[loop]].capacity, gap_s, list(times), numbers, entries_s, ends_s)


def _around_loops(resources: Sequence[Resource], course: Course) -> Iterator[list[Hold]]:
    """A train that comes back keeps no gap from itself, so it is left out."""
    holds = [hold for hold in course.holds if hold.options and resources[hold.options[0]].kind != "margin"]
    if len({hold.options for hold in holds}) < len(holds):
        return
    room = [resources[hold.options[0]].capacity if len(hold.options) == 1 else 0 for hold in holds]
    joined = [earlier.enter < later.enter <= earlier.release for earlier, later in pairwise(holds)]
    for loop in (k for k, tracks in enumerate(room) if 1 < tracks <= _MOST_TRACKS):
        first = last = loop
        while first and room[first - 1] == 1 and joined[first - 1]:
            first -= 1
        while last < len(joined) and room[last + 1] == 1 and joined[last]:
            last += 1
        if first < loop < last and holds[loop].release == holds[loop + 1].enter:
            yield holds[first : last + 1]


def _sort_of(course: Course, holds: Sequence[Hold], up: bool) -> Sort:
    at_s = list(accumulate(course.least_s, initial=0))
    released_at = tuple(sum(other.enter <= hold.release for other in holds) - 1 for hold in holds)
    lag_s = (at_s[h.release] + h.lag_s - at_s[holds[k].enter] for h, k in zip(holds, released_at, strict=True))
    return Sort(up, tuple(at_s[b.enter] - at_s[a.enter] for a, b in pairwise(holds)), released_at, tuple(lag_s))


def _gaps_s(
    resources: Sequence[Resource], line: Sequence[int], passing: Sequence[tuple[Course, Sequence[Hold], bool]]
) -> list[list[list[int]]] | None:
    """None unless trains run both ways, and each is clear of a resource before the next one enters it."""
    gap_s = []
    for k, resource in enumerate(line):
        taken = [[holds[k if up else -1 - k] for _, holds, own in passing if own == up] for up in (False, True)]
        roles, spacing = [{hold.role for hold in holds} for holds in taken], resources[resource].spacing
        if not all(roles) or any(map(any, spacing.follows)):
            return None
        gap_s.append([[min(spacing.gap_s[a][b] for a in ahead for b in behind) for behind in roles] for ahead in roles])
        least_s = min(map(min, gap_s[-1]))
        if least_s < 0 or least_s + min(hold.lag_s for holds in taken for hold in holds) == 0:
            return None
    return gap_s
