"""Depth-first search on conflicts. It can stop after any node and carry on later.

Invariant: `path` holds one conflict for each level, with its open cures cheapest first, and the graph holds the arcs of
the cure taken at each level.
"""

from __future__ import annotations

import math

import numpy as np

from railpipe.timetable.compiled.kernel import kernel
from railpipe.timetable.compiled.struct import Floats, Ints, Struct
from railpipe.timetable.exact.tree.conflicts import Scanner, find_conflicts, new_scanner
from railpipe.timetable.exact.tree.cures import (
    MOST_CONFLICTS,
    MOST_CURES,
    Cures,
    copy_cure,
    end_conflict,
    keep_conflicts,
    new_cures,
    refuse_cure,
    take_cure,
)
from railpipe.timetable.exact.tree.graph import Graph, new_graph, roll_back
from railpipe.timetable.exact.tree.layout import Layout
from railpipe.timetable.exact.tree.look_ahead import (
    LookAhead,
    has_room,
    measure,
    new_look_ahead,
    share_out,
    try_cures,
)

_DEAD_END, _AGAIN = -1, -2


class Descent(Struct):
    graph: Graph
    scanner: Scanner
    ahead: LookAhead
    looks_ahead: int  # 0: bound by the present cost alone, and branch on the earliest conflict.
    least_gain: float  # No better timetable is better by less.

    nodes: int
    at_node: int  # 1 if the graph holds a node that has not been examined.
    best_cost: float
    best_time: Ints

    path: Cures
    next_cure: Ints  # By level.
    arcs_above: Ints
    changes_above: Ints

    urgency: Floats  # By train: how much a rise in its cost tightens the bound.
    price: Floats  # By cure.


def new_descent(layout: Layout) -> Descent:
    graph = new_graph(layout)
    scanner = new_scanner(graph)
    return Descent(
        graph=graph,
        scanner=scanner,
        ahead=new_look_ahead(graph, scanner.found),
        best_time=layout.earliest.copy(),
        path=new_cures(),
        **{name: np.zeros(MOST_CONFLICTS, np.int64) for name in ("next_cure", "arcs_above", "changes_above")},
        urgency=np.ones(len(layout.first_event)),
        price=np.zeros(MOST_CURES),
    )


@kernel
def back_to_root(descent: Descent) -> None:
    roll_back(descent.graph, 0, 0)
    keep_conflicts(descent.path, 0)
    descent.at_node, descent.best_cost, descent.graph.overflowed, descent.path.full = 1, math.inf, 0, 0


@kernel
def descend(descent: Descent, until_work: int) -> bool:
    """Search until the graph's work reaches the limit. True if the tree is exhausted."""
    while descent.at_node or descent.path.conflicts:
        if descent.graph.work >= until_work:
            return False
        if not descent.at_node:
            _next_node(descent)
            continue
        conflict = _examine(descent)
        descent.at_node = conflict == _AGAIN
        if conflict >= 0:
            _branch(descent, conflict)
    return True


@kernel
def _next_node(descent: Descent) -> None:
    graph, path, level = descent.graph, descent.path, descent.path.conflicts - 1
    cure = descent.next_cure[level]
    roll_back(graph, descent.arcs_above[level], descent.changes_above[level])
    if cure == path.first_cure[level + 1] or (cure > path.first_cure[level] and not refuse_cure(graph, path, cure - 1)):
        keep_conflicts(path, level)
    else:
        descent.arcs_above[level], descent.changes_above[level] = graph.arcs, graph.changes
        descent.next_cure[level] += 1
        descent.at_node = take_cure(graph, path, cure)
        descent.nodes += 1


@kernel
def _examine(descent: Descent) -> int:
    """The conflict to branch on, or `_DEAD_END`, or `_AGAIN` after taking cures that had no alternative."""
    ahead, found = descent.ahead, descent.scanner.found
    cost = measure(ahead)
    if not has_room(ahead):
        return _DEAD_END
    _find_near_conflicts(descent)
    if found.conflicts == 0:
        descent.graph.overflowed |= found.full
        if not found.full:
            _record(descent, cost)
        return _DEAD_END
    if not descent.looks_ahead:
        conflict = _earliest(found)
        return conflict if try_cures(ahead, conflict, 0) else _DEAD_END
    for conflict in range(found.conflicts):
        if not try_cures(ahead, conflict, ahead.first_rise[found.first_cure[conflict]] if conflict else 0):
            return _DEAD_END
    if not descent.graph.layout.makespan and not share_out(ahead):
        return _DEAD_END
    outcome = _take_forced_cures(descent)
    return outcome if outcome < 0 else _most_telling(descent)


@kernel
def _find_near_conflicts(descent: Descent) -> None:
    """Those of trains well past the tightest split cannot move the bound yet, so they wait until no other is left."""
    graph, ahead = descent.graph, descent.ahead
    tightest = graph.first_train
    for split in range(graph.first_train, graph.end_train + 1):
        tightest = split if ahead.room[split] <= ahead.room[tightest] else tightest
    horizon = min(tightest + int(ahead.knob[6]), graph.end_train)
    find_conflicts(descent.scanner, horizon)
    if descent.scanner.found.conflicts == 0 and horizon < graph.end_train:
        find_conflicts(descent.scanner, graph.end_train)


@kernel
def _record(descent: Descent, cost: float) -> None:
    graph = descent.graph
    descent.best_cost, descent.ahead.cutoff = cost, cost - descent.least_gain
    for event in range(graph.layout.first_event[graph.first_train], graph.layout.first_event[graph.end_train]):
        descent.best_time[event] = graph.time[event]


@kernel
def _earliest(found: Cures) -> int:
    earliest = 0
    for conflict in range(found.conflicts):
        if found.moment[conflict] < found.moment[earliest]:
            earliest = conflict
    return earliest


@kernel
def _take_forced_cures(descent: Descent) -> int:
    found, outcome = descent.scanner.found, 0
    for conflict in range(found.conflicts):
        still_open, last_open = 0, 0
        for cure in range(found.first_cure[conflict], found.first_cure[conflict + 1]):
            if descent.ahead.open[cure]:
                still_open, last_open = still_open + 1, cure
        if still_open == 0 or (still_open == 1 and not take_cure(descent.graph, found, last_open)):
            return _DEAD_END
        if still_open == 1:
            outcome = _AGAIN
    return outcome


@kernel
def _most_telling(descent: Descent) -> int:
    """The conflict whose cures leave the smallest trees, going by how much of the room each one uses up."""
    graph, ahead, found = descent.graph, descent.ahead, descent.scanner.found
    if ahead.knob[0] == 0 or ahead.cutoff == math.inf or graph.layout.makespan:
        return _earliest(found)
    tightest = math.inf
    for split in range(graph.first_train + 1, graph.end_train + 1):
        tightest = min(tightest, ahead.outlook[split])
    total = 0.0
    for train in range(graph.end_train - 1, graph.first_train - 1, -1):
        total += (tightest / ahead.outlook[train + 1]) ** ahead.knob[1]
        descent.urgency[train] = total
    best, least = 0, math.inf
    for conflict in range(found.conflicts):
        size = 0.0
        for cure in range(found.first_cure[conflict], found.first_cure[conflict + 1]):
            if ahead.open[cure]:
                gain = 0.0
                for slot in range(ahead.first_rise[cure], ahead.first_rise[cure + 1]):
                    gain += ahead.rise[slot] * descent.urgency[ahead.rise_train[slot]]
                if ahead.knob[0] == 1:
                    size += math.exp(-ahead.knob[4] * gain / total / tightest)
                else:
                    size += 1 / (ahead.knob[4] + gain / total / tightest)
        if size < least:
            best, least = conflict, size
    return best


@kernel
def _branch(descent: Descent, conflict: int) -> None:
    ahead, found, path = descent.ahead, descent.scanner.found, descent.path
    level, first, end = path.conflicts, found.first_cure[conflict], found.first_cure[conflict + 1]
    for cure in range(first, end):
        descent.price[cure] = 0.0 if ahead.open[cure] else math.inf
        for slot in range(ahead.first_rise[cure], ahead.first_rise[cure + 1]):
            descent.price[cure] += ahead.rise[slot]
        arc = found.first_arc[cure]
        if ahead.open[cure] and descent.best_time[found.head[arc]] >= descent.best_time[found.tail[arc]] + found.lag[arc]:
            descent.price[cure] = descent.price[cure] * ahead.knob[5] - 1e-3
    for _ in range(first, end):
        cheapest = first
        for cure in range(first, end):
            cheapest = cure if descent.price[cure] < descent.price[cheapest] else cheapest
        if descent.price[cheapest] < math.inf:
            copy_cure(found, cheapest, path)
            descent.price[cheapest] = math.inf
    end_conflict(path, found.moment[conflict])
    descent.graph.overflowed |= path.full
    if not path.full:
        descent.next_cure[level] = path.first_cure[level]
        descent.arcs_above[level], descent.changes_above[level] = descent.graph.arcs, descent.graph.changes
