"""The capacity stage."""

from __future__ import annotations

import time
from collections import defaultdict

from railpipe.capacity.checks import check
from railpipe.capacity.theoretical import theoretical_capacity
from railpipe.faults import StudyError
from railpipe.results.capacity import CAPACITY, CAPACITY_BY_CORRIDOR, SECTION_USE
from railpipe.results.solves import SOLVES, solve_row
from railpipe.results.stage import Case, Outcome
from railpipe.study.settings.capacity import CapacitySettings


def run(case: Case) -> Outcome:
    railway, settings = case.railway, case.study.config.capacity or CapacitySettings()
    if faults := list(check(case.study, railway)):
        raise StudyError(*faults)
    started = time.perf_counter()
    found = theoretical_capacity(railway, settings.corridor_shares == "free")
    seconds = time.perf_counter() - started
    split: dict[tuple[str, str | None], float] = defaultdict(float)
    for row, trains in zip(railway.mix, found.by_row, strict=True):
        split[row.corridor, row.train.train_type or None] += trains
    use = []
    for name, section in railway.sections.items():
        occupied_s, available_s = found.occupied_s[name], section.tracks * railway.period_s
        use.append((name, occupied_s, available_s, occupied_s / available_s, found.shadow_price[name]))
    solve = solve_row("capacity", "scip", "optimal", found.trains, found.trains, seconds, "theoretical")
    return Outcome(
        [
            CAPACITY.of([("theoretical", found.trains, found.trains)]),
            CAPACITY_BY_CORRIDOR.of(("theoretical", *key, trains) for key, trains in split.items()),
            SECTION_USE.of(use),
            SOLVES.of([solve]),
        ]
    )
