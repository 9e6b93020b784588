"""Insert whole trains.

A train that yields at every conflict ends on its earliest path through the gaps that the others leave, and none of
them moves. Only a train that cannot wait, because it is already under way, makes the others give way.
"""

from __future__ import annotations

import math

from railpipe.engine.compiled.kernel import kernel
from railpipe.engine.compiled.struct import Ints
from railpipe.engine.graph.routes import lay
from railpipe.engine.graph.state import forget_changes, mark, undo
from railpipe.engine.graph.times import commit
from railpipe.engine.moves.detours import plan_route
from railpipe.engine.moves.repair import repair
from railpipe.engine.moves.state import Repairer
from railpipe.engine.problem.arrays import NONE


@kernel
def place(r: Repairer, train: int, not_before: Ints, caution: float) -> bool:
    """Lay a lifted train on its best route, conflicts and all."""
    if plan_route(r, r.graph.problem.first_event[train], NONE, NONE, caution) == math.inf:
        return False
    return lay(r.graph, train, r.onward, not_before)


@kernel
def insert(r: Repairer, train: int, not_before: Ints, yielding: bool, limit: float) -> float:
    """Add a train for good if that costs at most `limit` in all. Gives the cost, or infinity if no way was found."""
    g = r.graph
    before = mark(g)
    r.move += 1
    r.only = train if yielding else NONE
    cost = g.cost if place(r, train, not_before, 1.0) and repair(r) else math.inf
    r.only = NONE
    r.work += g.trail_size
    if cost < math.inf and cost <= limit:
        commit(g)
    else:
        undo(g, before)
        forget_changes(g)
    return cost
