from dataclasses import replace
from itertools import islice, pairwise
from random import Random

import numpy as np
import pytest

from railpipe.model.problem import compile_railway
from railpipe.model.railway import Call, Closure, Leg, Location, Railway, Section, assemble_train
from railpipe.solvers.budget import Budget
from railpipe.solvers.fitting import add_trains, finished_timetable
from railpipe.solvers.flat.assemble import Schedule
from railpipe.solvers.flat.flattened import Flattened
from railpipe.solvers.search import breeding
from railpipe.solvers.search.course import Search
from railpipe.solvers.search.rounds import Rounds
from railpipe.solvers.search.stock import Stock
from railpipe.solvers.search.team import SearchTeam
from railpipe.solvers.search.train_order import by_departure
from railpipe.solvers.search.tuning import tuning_for
from railpipe.verifier import find_conflicts, objective_s
from tests.brute_force import solved_tiny_railways
from tests.tiny_networks import ALWAYS_FEASIBLE, EVERYTHING, tiny_railway
from tests.tiny_operations import OPERATIONS, operated_railway


def line(*places, **section):
    """Sections of ten minutes between the places, with no headways unless given."""
    pairs = pairwise(places)
    sections = [Section(a.name + b.name, a.name, b.name, 10_000, **section) for a, b in pairs]
    return Railway({place.name: place for place in places}, {section.name: section for section in sections})


def train(railway, name, path, departure_s=0, run_s=600, **details):
    calls = [Call(railway.locations[place], earliest_s=departure_s * (k == 0)) for k, place in enumerate(path)]
    steps = [(a + b, b + a) for a, b in pairwise(path)]
    legs = [Leg(railway.sections.get(ab) or railway.sections[ba], ab in railway.sections, run_s) for ab, ba in steps]
    return assemble_train(name, calls, legs, **details)


def solve(railway, objective="delay", iterations=200, start=None, **options):
    compiled = Flattened(compile_railway(railway, objective))
    found = Search(compiled.arrays, start=start and compiled.schedule(start), **options).run(iterations)
    if found.schedule is None:
        return None, None
    timetable = finished_timetable(compiled, found.schedule)
    assert find_conflicts(railway, timetable) == []
    assert objective_s(railway, timetable, objective) == pytest.approx(found.objective)
    return found.objective, timetable


A, B, C = Location("A"), Location("B", tracks=2), Location("C")


@pytest.mark.parametrize("method", ["annealing", "tabu", "insertion"])
def test_the_lighter_train_waits_in_the_loop(method):
    railway = line(A, B, C)
    trains = train(railway, "goods", "ABC"), train(railway, "express", "CBA", 100, weight=3)
    delay, timetable = solve(replace(railway, trains=trains), method=method)
    assert delay == 100
    assert timetable["goods"].departure_s == (0, 700, 1300)


@pytest.mark.parametrize("middle", [Location("B", signal=True), Location("B", tracks=1)])
def test_trains_cannot_cross_at_a_signal_or_a_halt(middle):
    railway = line(A, middle, C)
    trains = train(railway, "up", "ABC"), train(railway, "down", "CBA")
    assert solve(replace(railway, trains=trains))[0] == 1200


def test_a_train_takes_its_other_route_around_a_closure():
    railway = line(A, B, C)
    railway = replace(railway, sections={**railway.sections, "AC": Section("AC", "A", "C", 10_000)})
    direct = train(railway, "T", "AC")
    diverted = replace(direct, alternatives=(train(railway, "T", "ABC", due_s=direct.due_s),))
    for closed_s, path, delay in [(300, "AC", 300), (3000, "ABC", 600)]:
        found, timetable = solve(replace(railway, trains=(diverted,), closures=(Closure("AC", None, 0, closed_s),)))
        assert (found, timetable["T"].path) == (delay, tuple(path))


def test_a_train_waits_for_the_previous_cycle_to_clear():
    railway = line(A, C)
    trains = train(railway, "first", "AC"), train(railway, "last", "CA", 3300, weight=2)
    delay, timetable = solve(replace(railway, trains=trains, cycle_s=3600))
    assert (delay, timetable["first"].departure_s[0]) == (300, 300)


def test_a_train_waits_in_the_loop_rather_than_crawl_behind_a_slower_one():
    railway = line(A, C, follow=True, same_direction_s=60)
    trains = train(railway, "slow", "AC", run_s=900, weight=9), train(railway, "fast", "AC", 60)
    timetable = solve(replace(railway, trains=trains))[1]
    assert (timetable["fast"].departure_s[0], timetable["fast"].arrival_s[1]) == (360, 960)


def test_saturating_trains_run_in_two_fleets_where_they_cannot_cross():
    railway = line(A, Location("B", signal=True), C)
    up, down = train(railway, "", "ABC"), train(railway, "", "CBA")
    trains = tuple(replace((up, down)[k % 2], name=str(k)) for k in range(40))
    assert solve(replace(railway, trains=trains), "makespan")[0] == 2 * 21 * 600


def test_extra_trains_take_the_gaps_and_move_nobody():
    railway = line(A, C)
    planned, extra = train(railway, "planned", "AC", 900), train(railway, "", "CA")
    timetable = {"planned": planned.unhindered()}
    railway = replace(railway, trains=(planned, *(replace(extra, name=name) for name in "xyz")))
    fitted = add_trains(railway, timetable, arrive_by_s=2400)
    assert {name: run.departure_s[0] for name, run in fitted.items()} == {"planned": 900, "x": 0, "y": 1500}


def test_a_start_keeps_its_order_and_closes_up():
    railway = line(A, C)
    railway = replace(railway, trains=(train(railway, "early", "AC"), train(railway, "late", "CA", 100)))
    start = {"late": train(railway, "", "CA", 1000).unhindered(), "early": train(railway, "", "AC", 5000).unhindered()}
    assert solve(railway, iterations=0, start=start)[0] == 700


@pytest.mark.parametrize("objective", ["delay", "travel_time", "makespan"])
def test_the_search_reaches_the_optimum_of_tiny_railways(objective):
    cases = list(solved_tiny_railways(range(40), objective, EVERYTHING - {"cycle"}))
    assert len(cases) > 30
    for seed, railway, optimum in cases:
        assert solve(railway, objective)[0] == pytest.approx(optimum and optimum.objective), seed


@pytest.mark.parametrize("method", ["annealing", "tabu", "insertion"])
def test_every_timetable_found_is_safe(method):
    found = [
        solve(tiny_railway(seed, EVERYTHING - {"fixed_times"}, 7, 6), ["delay", "makespan"][seed % 2], method=method)[0]
        for seed in range(40)
    ]
    assert sum(objective is not None for objective in found) >= 30


def has_tracks_for_all(railway):
    return all(hold.options for routes in compile_railway(railway).journeys for hold in routes[0].course.holds)


def test_the_search_nearly_always_reaches_the_optimum_under_the_operating_rules():
    cases = [case for case in solved_tiny_railways(range(150), "delay", OPERATIONS, operated_railway) if case[2]]
    missed = [seed for seed, railway, optimum in cases if solve(railway)[0] != pytest.approx(optimum.objective)]
    assert len(missed) < 0.05 * len(cases) > 4, missed


@pytest.mark.parametrize("method", ["annealing", "tabu", "insertion"])
def test_every_timetable_found_is_safe_under_the_operating_rules(method):
    railways = (operated_railway(seed, OPERATIONS - {"limits"}, trains=7, sections=6) for seed in range(80))
    found = [solve(railway, method=method)[0] for railway in railways if has_tracks_for_all(railway)]
    assert sum(objective is not None for objective in found) >= 0.8 * len(found) > 30


def test_a_timetable_as_the_start_is_never_made_worse():
    for seed in range(20):
        railway = tiny_railway(seed, ALWAYS_FEASIBLE, 8, 6)
        delay, timetable = solve(railway)
        assert solve(railway, iterations=0, start=timetable)[0] <= delay


def test_a_seed_and_an_iteration_limit_give_one_schedule_on_any_number_of_cores():
    teams = [
        SearchTeam(Flattened(compile_railway(tiny_railway(1, ALWAYS_FEASIBLE, 14, 8))).arrays, 5) for _ in range(2)
    ]
    for cores, team in enumerate(teams, 1):
        team.run(Budget(iterations=300, cores=cores))
    one, two = (team.found.schedule for team in teams)
    assert np.array_equal(one.time * one.active, two.time * two.active)


def test_a_search_that_is_given_more_time_does_not_spend_it_all_on_the_round_that_it_was_in():
    search = Search(Flattened(compile_railway(tiny_railway(1, ALWAYS_FEASIBLE, 14, 8))).arrays)
    search.run(iterations=50)
    first_length = search.length
    search.run(iterations=5000)
    assert search.length > 3 * first_length


@pytest.mark.parametrize("make", [tiny_railway, operated_railway])
def test_bred_timetables_are_safe_and_cost_what_the_stock_says(make, monkeypatch):
    monkeypatch.setattr(breeding, "CHILD_WORK", 5_000)
    features, bred = EVERYTHING - {"fixed_times"} if make is tiny_railway else OPERATIONS - {"limits"}, 0
    for railway in filter(has_tracks_for_all, (make(seed, features, trains=7, sections=6) for seed in range(12))):
        flat, stock = Flattened(compile_railway(railway)), Stock()
        rounds = Rounds(flat.arrays, 0, replace(tuning_for(flat.arrays), most_work=5_000))
        breeder = breeding.Breeder(rounds, stock, by_departure(flat.arrays), Random(0))
        list(islice(breeder.steps(rounds.allowed(3_000_000)), 2000))
        for objective, schedule in stock.members:
            timetable = finished_timetable(flat, schedule)
            assert find_conflicts(railway, timetable) == []
            assert rounds.found.objective <= objective_s(railway, timetable, "delay") + 1e-6 == pytest.approx(objective)
        bred += len(stock.members) == breeding.STOCK
    assert bred >= 6


def test_a_child_replaces_the_member_most_like_it_and_leaves_other_kinds():
    def member(objective, *times):
        return objective, Schedule(np.array(times), np.ones(len(times), np.int64))

    stock = Stock()
    stock.add(member(10, 0, 0, 0, 0))
    stock.add(member(20, 9, 9, 9, 9))
    for child, objectives in [
        (member(12, 0, 0, 0, 9), [10, 20]),
        (member(8, 0, 0, 0, 9), [8, 20]),
        (member(15, 5, 5, 5, 5), [8, 15]),
    ]:
        stock.offer(child, stride=2, near=0.3)
        assert [objective for objective, _ in stock.members] == objectives


def test_two_searches_that_share_a_long_timetable_join_their_stretches_safely():
    railway = line(A, B, C)
    pair = ("ABC", 0, 1), ("CBA", 100, 3)
    trains = [train(railway, f"{p}{k}", p, 3600 * k + s, weight=w) for k in range(100) for p, s, w in pair]
    compiled = Flattened(compile_railway(railway := replace(railway, trains=tuple(trains))))
    team = [Search(compiled.arrays, seed) for seed in range(2)]
    for search in team:
        search.partners = team
        search.run(iterations=1500)
    assert [list(search.rolled) for search in team] == [[(0, 100)], [(100, 200)]]
    assert team[1].found.objective == 100 * 100
    assert find_conflicts(railway, compiled.timetable(team[1].found.schedule)) == []
