"""Branch-and-bound nodes to a proof, with and without look-ahead: python -m benchmarks.look_ahead"""

from __future__ import annotations

import argparse
import math
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from benchmarks.markdown import print_table
from benchmarks.seeded_lines import seeded_line
from railpipe.model.problem import compile_railway
from railpipe.model.railway import Railway
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.exact.tree_search import TreeSearch
from railpipe.solvers.layout.laying_out import LaidOut


class _Count(NamedTuple):
    nodes: int
    optimum: float | None  # None: stopped at the limit.
    cpu_s: float = 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trains", nargs="+", type=int, default=[9, 15, 20, 25, 30, 40, 49])
    parser.add_argument("--lines", type=int, default=3, help="seeded lines of each size; the median is shown")
    parser.add_argument("--most-nodes", type=int, default=500_000)
    options = parser.parse_args()
    _one_tree(seeded_line(2), 1, look_ahead=True)  # Loads the kernels.
    headings = ["trains", "no look-ahead", "at conflicts", "with later trains and lessons", "fewer by", "CPU, ms"]
    print_table(headings, (_row(trains, options.lines, options.most_nodes) for trains in options.trains))


def _row(trains: int, lines: int, most_nodes: int) -> list[object]:
    methods = partial(_one_tree, look_ahead=False), partial(_one_tree, look_ahead=True), _nested
    counts = [
        [_timed(method, seeded_line(trains, seed=seed), most_nodes) for method in methods] for seed in range(lines)
    ]
    if any(len({count.optimum for count in line} - {None}) > 1 for line in counts):
        raise AssertionError(f"the methods disagree on a line of {trains} trains")
    medians = [sorted(column, key=lambda count: count.nodes)[lines // 2] for column in zip(*counts, strict=True)]
    over = ["over " if count.optimum is None else "" for count in medians]
    return [
        trains,
        *(f"{prefix}{min(count.nodes, most_nodes):,}" for prefix, count in zip(over, medians, strict=True)),
        None if over[2] else f"{over[0]}{min(medians[0].nodes, most_nodes) / max(1, medians[2].nodes):,.1f}×",
        " / ".join(f"{1000 * count.cpu_s:,.0f}" for count in medians),
    ]


def _timed(method: Callable[[Railway, int], _Count], railway: Railway, most_nodes: int) -> _Count:
    started = time.process_time()
    return method(railway, most_nodes)._replace(cpu_s=time.process_time() - started)


def _one_tree(railway: Railway, most_nodes: int, look_ahead: bool) -> _Count:
    tree = TreeSearch(LaidOut(compile_railway(railway)).layout, grain=1, look_ahead=look_ahead)
    tree.descent.learns = tree.descent.in_order = False
    tree.select(0, [0] * len(railway.trains))
    finished = next(done for done in tree.search(math.inf) if done or tree.descent.nodes > most_nodes)
    return _Count(tree.descent.nodes, tree.descent.best_cost if finished else None)


def _nested(railway: Railway, most_nodes: int) -> _Count:
    """Counts the nodes of every doll."""
    dolls = Dolls.of(LaidOut(compile_railway(railway)))
    stopped = any(dolls.nodes > most_nodes for _ in dolls.steps())
    return _Count(dolls.nodes, None if stopped else dolls.objective)


if __name__ == "__main__":
    main()
