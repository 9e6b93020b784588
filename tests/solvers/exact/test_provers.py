"""The exact methods on their own, with no timetable from the search to lean on."""

import math
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest

from benchmarks.seeded_lines import seeded_line
from railpipe.model.problem import compile_railway
from railpipe.model.railway import Call, Leg, Location, Railway, Section, assemble_train
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.exact.lazy_scip import LazyScip
from railpipe.solvers.exact.routes import over_all_routes
from railpipe.solvers.exact.tree_search import TreeSearch
from railpipe.solvers.layout.laying_out import LaidOut
from railpipe.solvers.layout.track_load import first_bound
from railpipe.solvers.learning.prover import LearningProver
from railpipe.verifier import find_conflicts, objective_s
from tests.brute_force import solved_tiny_railways
from tests.tiny_networks import EVERYTHING
from tests.tiny_operations import ON_THE_LINE, OPERATIONS, operated_railway

OBJECTIVES = ["delay", "travel_time", "makespan"]
METHODS = {"branch_and_bound": Dolls.of, "scip": LazyScip, "learning": LearningProver}


@cache
def cases(objective):
    return list(solved_tiny_railways(range(OBJECTIVES.index(objective), 360, 3), objective, EVERYTHING))


def prove(method, railway, objective="delay", steps=200):
    """The prover when it stops, and every bound that it gave on the way."""
    prover = over_all_routes(compile_railway(railway, objective), METHODS[method])
    return prover, [prover.bound, *(prover.bound for _ in islice(prover.steps(), steps)), prover.bound]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("method", METHODS)
def test_exact_methods_agree_with_brute_force_and_no_bound_exceeds_it(method, objective):
    solvable = [case for case in cases(objective) if case[2]]
    assert len(solvable) > 80
    for seed, railway, optimum in solvable[: 50 if method == "scip" else None]:
        prover, bounds = prove(method, railway, objective)
        assert find_conflicts(railway, prover.timetable) == [], seed
        assert objective_s(railway, prover.timetable, objective) == prover.objective == optimum.objective, seed
        assert max(bounds) <= optimum.objective, seed
        assert prover.settled, seed


@cache
def operated_cases(features, seeds):
    """Each seed has an objective of its own."""
    return [
        (objective, *case)
        for k, objective in enumerate(OBJECTIVES)
        for case in solved_tiny_railways(range(k, seeds, 3), objective, features, operated_railway)
    ]


@pytest.mark.parametrize(("features", "seeds"), [(ON_THE_LINE, 90), (OPERATIONS, 450)], ids=["line", "all"])
@pytest.mark.parametrize("method", METHODS)
def test_exact_methods_agree_with_brute_force_under_the_operating_rules(method, features, seeds):
    solved = operated_cases(features, seeds)
    assert len(solved) > 0.7 * seeds
    for objective, seed, railway, optimum in solved[:: 3 if method == "scip" else 1]:
        prover, bounds = prove(method, railway, objective)
        assert prover.settled, seed
        assert prover.objective == (optimum.objective if optimum else math.inf), seed
        assert max(bounds) <= prover.objective, seed
        if optimum:
            assert find_conflicts(railway, optimum.timetable) == find_conflicts(railway, prover.timetable) == [], seed
            assert objective_s(railway, prover.timetable, objective) == optimum.objective, seed


@pytest.mark.parametrize("method", METHODS)
def test_fixed_times_that_leave_no_timetable_are_proven_to(method):
    impossible = [railway for _, railway, optimum in cases("delay") if not optimum and not railway.cycle_s]
    assert len(impossible) >= 5
    for railway in impossible:
        prover, _ = prove(method, railway)
        assert (prover.bound, prover.timetable) == (math.inf, None)


def test_the_brute_force_optimum_passes_the_verifier():
    for seed, railway, optimum in cases("travel_time"):
        assert not optimum or find_conflicts(railway, optimum.timetable) == [], seed


def one_tree(railway, look_ahead):
    tree = TreeSearch(LaidOut(compile_railway(railway)).layout, grain=1, look_ahead=look_ahead)
    tree.select(0, [0] * len(railway.trains))
    assert any(tree.search(math.inf))
    return tree.descent


def test_looking_ahead_finds_the_same_optima_in_fewer_nodes():
    lines = [seeded_line(8, seed=seed, trains_a_day=45, loops=6, signals=seed % 2) for seed in range(30)]
    plain, keen = ([one_tree(line, look_ahead) for line in lines] for look_ahead in (False, True))
    optima = [tree.best_cost for tree in plain]
    assert [tree.best_cost for tree in keen] == optima
    assert [prove("branch_and_bound", line)[0].bound for line in lines] == optima
    assert sum(tree.nodes for tree in keen) < sum(tree.nodes for tree in plain) / 2


def test_groups_of_a_crowded_day_give_a_bound_before_the_day_is_solved():
    railway = seeded_line(18, seed=1, trains_a_day=48)
    finished, bounds = prove("branch_and_bound", railway, steps=5000)
    assert finished.settled
    assert bounds == sorted(bounds)
    assert 0.5 * finished.objective < bounds[len(bounds) // 3] < finished.objective


def shuttle(trains, cycle_s=None):
    """Trains that take 10 minutes over one section, all ready at 0:00, with a headway of 1 minute."""
    ends, line = (Location("A"), Location("B")), Section("A-B", "A", "B", 5000, same_direction_s=60, opposing_s=60)
    train = assemble_train("", map(Call, ends), [Leg(line, True, 600)])
    named = tuple(replace(train, name=str(k)) for k in range(trains))
    return Railway({end.name: end for end in ends}, {line.name: line}, named, cycle_s=cycle_s)


def test_trains_on_one_track_cannot_finish_before_their_turns_are_over():
    assert first_bound(LaidOut(compile_railway(shuttle(40), "makespan")).layout) == 40 * 600 + 39 * 60


@pytest.mark.parametrize("method", METHODS)
def test_a_cycle_holds_trains_up_to_its_length_and_no_more(method):
    assert prove(method, shuttle(3, cycle_s=1980))[0].objective == 660 + 1320
    assert prove(method, shuttle(3, cycle_s=1979))[0].bound == math.inf


@pytest.mark.parametrize("method", METHODS)
def test_trains_with_no_length_or_headway_still_cannot_cross_at_a_signal(method):
    places = Location("A"), Location("S", signal=True), Location("B")
    line = Section("A-S", "A", "S", 1000), Section("S-B", "S", "B", 1000)
    trains = tuple(
        assemble_train(str(way), map(Call, places[::way]), [Leg(section, way > 0, 100) for section in line[::way]])
        for way in (1, -1)
    )
    railway = Railway({place.name: place for place in places}, {section.name: section for section in line}, trains)
    assert prove(method, railway)[0].objective == 200
