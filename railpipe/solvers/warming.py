"""Compile the kernels that a method needs, or load them, so that this is not counted as solving time."""

from __future__ import annotations

import time
from functools import cache

from railpipe.model.problem import compile_railway
from railpipe.model.railway import Call, Leg, Location, Railway, Section, assemble_train
from railpipe.solvers.budget import Budget
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.fitting import finished_timetable
from railpipe.solvers.flat.flattened import Flattened
from railpipe.solvers.layout.laying_out import LaidOut
from railpipe.solvers.layout.scanning import find_conflicts, new_scanner
from railpipe.solvers.search import course
from railpipe.solvers.search.team import SearchTeam

SEARCHES = ("insertion", "annealing", "tabu")


def load_kernels(method: str, learning: bool = False, makespan: bool = False) -> float:
    """Gives the seconds that it took."""
    started = time.perf_counter()
    if learning:
        _load_learning()
    else:
        _load_search(method if method in SEARCHES else "annealing")
    if method == "scip":
        _load_scip()
    elif method not in SEARCHES and not learning:
        _load_tree()
        if makespan:
            from railpipe.solvers.crossings import pricing

            pricing.load_kernels()
    return time.perf_counter() - started


def _two_trains_at_a_signal() -> Railway:
    places = Location("A"), Location("B", signal=True), Location("C")
    line = Section("A-B", "A", "B", 1000), Section("B-C", "B", "C", 1000)
    trains = tuple(
        assemble_train(str(way), map(Call, places[::way]), [Leg(section, way > 0, 60) for section in line[::way]])
        for way in (1, -1)
    )
    return Railway({place.name: place for place in places}, {section.name: section for section in line}, trains)


@cache
def _load_search(method: str) -> None:
    course.load_kernels(method)
    flat = Flattened(compile_railway(_two_trains_at_a_signal()))
    team = SearchTeam(flat.arrays, method=method)
    team.run(Budget(iterations=1))
    assert team.found.schedule
    finished_timetable(flat, team.found.schedule)
    SearchTeam(flat.arrays, start=team.found.schedule, method=method).run(Budget(iterations=1))


@cache
def _load_tree() -> None:
    list(Dolls.of(LaidOut(compile_railway(_two_trains_at_a_signal()))).steps())


@cache
def _load_scip() -> None:
    from railpipe.solvers.exact.lazy_scip import LazyScip

    list(LazyScip(LaidOut(compile_railway(_two_trains_at_a_signal()))).steps())


@cache
def _load_learning() -> None:
    from railpipe.solvers.learning.search import LearningSearch
    from railpipe.solvers.learning.team import LearningTeam

    team = LearningTeam(LaidOut(compile_railway(_two_trains_at_a_signal())), 0, None, improves=False)
    team.run(Budget(iterations=1))
    team.timetable()
    find_conflicts(new_scanner(team.laid_out.layout, team.laid_out.layout.earliest))
    LearningSearch(team.laid_out.layout).assume([])
