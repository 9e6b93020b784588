from dataclasses import replace
from itertools import pairwise, product
from random import Random

import pytest

from railpipe.faults import StudyError
from railpipe.model.network.build import build_railway
from railpipe.stages.sidings.stage import run
from railpipe.verifier import find_conflicts, objective_s
from tests.brute_force import brute_force
from tests.studies import make_case, rows_of

NO_HEADWAYS = {"headways": {"same_direction_min": 0, "opposing_min": 0}}
ONE_MOVABLE = "location,tracks,movable\nA,,\nB,2,yes\nC,,"
TWO_MOVABLE = "location,tracks,movable\nA,,\nB,2,yes\nC,2,yes\nD,,"
HEADER = "train,train_type,origin,destination,departure\n"
# At a kilometre a minute, up is at km 6 when down starts. They meet half way along the other 14 km.
LATE_DOWN = HEADER + "up,local,A,C,8:00\ndown,local,C,A,8:06"


def sidings_case(folder, sidings=None, settings=NO_HEADWAYS, **tables):
    tables = {"locations": ONE_MOVABLE, "trains": LATE_DOWN, **tables}
    return make_case(folder, {"sidings": {"iterations": 10, **(sidings or {})}, **settings}, **tables)


def positions(outcome):
    return [row["position_km"] for row in rows_of(outcome, "sidings")]


def objectives(outcome):
    return [row["objective_s"] for row in rows_of(outcome, "siding_layouts")]


def test_the_loop_lands_where_two_opposing_trains_meet(tmp_path):
    outcome = run(sidings_case(tmp_path))
    assert rows_of(outcome, "sidings") == [
        {"location": "B", "original_km": 10, "position_km": 13, "measured_from": "A"}
    ]
    assert objectives(outcome) == [360, 0]
    derived = outcome.derived["sidings"]
    assert find_conflicts(build_railway(derived.study), derived.timetable) == []


def test_with_headways_the_loop_takes_the_middle_of_the_places_that_are_equally_good(tmp_path):
    outcome = run(sidings_case(tmp_path, settings={}))
    assert positions(outcome) == [pytest.approx(13, abs=0.01)]
    assert objectives(outcome) == [480, 240]


def test_a_loop_that_gains_nothing_by_moving_stays(tmp_path):
    locations = "location,tracks,movable\nA,,\nB,2,yes\nC,,\nD,2,yes\nE,,"
    sections = "from,to,length_km\nA,B,10\nB,C,10\nC,D,3\nD,E,9"
    assert positions(run(sidings_case(tmp_path, locations=locations, sections=sections))) == [13, 23]


def test_the_meeting_point_follows_the_speed_profile(tmp_path):
    # Each section still takes 10 minutes, but 8 of those of B-C go on its first 2 km. The meet is 3 minutes past B.
    profile = "section,start_km,end_km,forward_kmh\nB-C,0,2,3\nB-C,2,10,48"
    assert positions(run(sidings_case(tmp_path, profile=profile))) == [pytest.approx(10.75, abs=0.01)]


@pytest.mark.parametrize(
    ("sidings", "position_km"),
    [
        ({"min_spacing_km": 8}, 12),
        ({"exclude": [{"section": "B-C", "start_km": 1, "end_km": 3.5}]}, 13.5),
        ({"exclude": [{"section": "A-B", "start_km": 9}, {"section": "B-C"}]}, 9),
    ],
)
def test_a_loop_gets_as_near_to_the_meet_as_it_is_allowed(tmp_path, sidings, position_km):
    assert positions(run(sidings_case(tmp_path, sidings))) == [position_km]


@pytest.mark.parametrize(("sidings", "delay_s"), [({}, 120), ({"double_track_km": 4}, 0)])
def test_double_track_slides_and_grows_to_cover_two_meets(tmp_path, sidings, delay_s):
    # The pairs meet at km 11 and km 15. Each km by which double track misses a meet costs two minutes.
    sections = "from,to,length_km,tracks\nA,B,3,1\nB,C,3,2\nC,D,14,1"
    trains = HEADER + "a,local,A,D,8:00\nb,local,D,A,8:02\nc,local,A,D,12:00\nd,local,D,A,12:10"
    outcome = run(sidings_case(tmp_path, sidings, locations=TWO_MOVABLE, sections=sections, trains=trains))
    start_km, end_km = positions(outcome)
    assert objectives(outcome)[1] == delay_s
    assert end_km - start_km <= sidings.get("double_track_km", 3) + 1e-9


def test_a_meet_across_the_end_of_the_cycle_draws_the_loop_too(tmp_path):
    trains = HEADER + "up,local,A,C,23:56\ndown,local,C,A,0:02"
    assert positions(run(sidings_case(tmp_path, trains=trains))) == [10]
    assert positions(run(sidings_case(tmp_path, settings={**NO_HEADWAYS, "cycle_min": 1440}, trains=trains))) == [13]


def two_loop_case(folder, seed, lengths_km=(8, 8, 8), objective="delay"):
    random = Random(seed)
    sections = "".join(f"\n{a},{b},{km}" for (a, b), km in zip(pairwise("ABCD"), lengths_km, strict=True))
    trains = [
        f"T{k},{random.choice(['fast', 'slow'])},{'DA'[k % 2]},{'AD'[k % 2]},0:{random.randrange(40):02}"
        for k in range(4)
    ]
    return sidings_case(
        folder,
        {"iterations": 40, "min_spacing_km": 2},
        {"timetable": {"objective": objective}},
        locations=TWO_MOVABLE,
        sections="from,to,length_km" + sections,
        train_types="train_type,speed_kmh,weight\nfast,120,2\nslow,60,1",
        trains=HEADER + "\n".join(trains),
    )


@pytest.mark.parametrize(("seed", "objective"), [(0, "delay"), (1, "delay"), (2, "travel_time"), (3, "makespan")])
def test_two_loops_are_placed_as_well_as_a_grid_search_with_exact_timetables_places_them(tmp_path, seed, objective):
    grid = [(a, b - a, 24 - b) for a, b in product(range(2, 23, 2), repeat=2) if a < b]
    best_s = min(brute_force(two_loop_case(tmp_path, seed, km).railway, objective).objective for km in grid)
    derived = run(two_loop_case(tmp_path, seed, objective=objective)).derived["sidings"]
    assert objective_s(build_railway(derived.study), derived.timetable, objective) <= best_s


def test_an_iteration_limit_gives_the_same_result_on_any_number_of_cores(tmp_path):
    case = two_loop_case(tmp_path, 4)
    assert run(case).derived == run(replace(case, cores=3)).derived


def test_a_loop_saves_the_wait_that_would_otherwise_be_at_the_terminus(tmp_path):
    outcome = run(sidings_case(tmp_path, locations="location,tracks\nA,\nB,2\nC,"))
    assert rows_of(outcome, "siding_values") == [{"location": "B", "meets": 1, "saved_s": (14 - 6) * 60}]
    assert outcome.derived == {}


def test_the_cheapest_number_of_loops_weighs_capital_against_delay(tmp_path):
    sidings = {"counts": [0, 1, 2, 30], "loop_cost": 1000, "appraisal_days": 100}
    tables = {"locations": "location\nA\nC", "sections": "from,to,length_km\nA,C,20"}
    outcome = run(sidings_case(tmp_path, sidings, **tables))
    rows = [(row["loops"], row["total_cost"], row["cheapest"]) for row in rows_of(outcome, "siding_counts")]
    assert rows == [(0, pytest.approx(14 * 10 * 100), False), (1, 1000, True), (2, 2000, False), (30, None, False)]
    assert [row.length_km for row in outcome.derived["sidings-1"].study.tables.sections] == [13, 7]


def test_the_number_of_loops_is_costed_by_delay_even_when_they_are_placed_for_the_last_arrival(tmp_path):
    settings = {**NO_HEADWAYS, "timetable": {"objective": "makespan"}}
    outcome = run(sidings_case(tmp_path, {"counts": [0, 1], "appraisal_days": 100}, settings))
    assert [row["delay_cost"] for row in rows_of(outcome, "siding_counts")] == pytest.approx([14 * 10 * 100, 0])


def test_a_loop_with_named_tracks_is_removed_and_lengthened_like_any_other(tmp_path):
    tables = {"locations": "location\nA\nB\nC", "station_tracks": "location,track,length_m\nB,1,600\nB,2,500"}
    outcome = run(sidings_case(tmp_path, {"train_lengths_m": {"local": 1000}}, **tables))
    assert rows_of(outcome, "siding_values") == [{"location": "B", "meets": 1, "saved_s": (14 - 6) * 60}]
    assert [row["objective_s"] for row in rows_of(outcome, "siding_lengthening")] == [15 * 60, 7 * 60]


def test_the_loop_that_is_removed_is_the_one_where_no_trains_meet(tmp_path):
    sections, trains = "from,to,length_km\nA,B,4\nB,C,9\nC,D,7", LATE_DOWN.replace(",C,", ",D,")
    outcome = run(sidings_case(tmp_path, {"counts": [1]}, locations=TWO_MOVABLE, sections=sections, trains=trains))
    assert [(row["removed"], row["objective_s"]) for row in rows_of(outcome, "siding_counts")] == [("B", 0), (None, 0)]


def test_longer_trains_need_the_loop_where_they_meet_lengthened_first(tmp_path):
    locations = "location,tracks,loop_length_m\nA,,\nB,2,600\nC,2,600\nD,,"
    sections, trains = "from,to,length_km\nA,B,4\nB,C,9\nC,D,7", LATE_DOWN.replace(",C,", ",D,")
    outcome = run(
        sidings_case(
            tmp_path, {"train_lengths_m": {"local": 1000}}, locations=locations, sections=sections, trains=trains
        )
    )
    steps = [(row["location"], row["needed_m"], row["objective_s"]) for row in rows_of(outcome, "siding_lengthening")]
    assert steps == [(None, None, 15 * 60), ("C", 1000, 2 * 60), ("B", 1000, 2 * 60)]  # A train clears in a minute.


def test_with_the_cost_objective_both_layouts_are_paced_and_costed(tmp_path):
    before, after = rows_of(
        run(sidings_case(tmp_path, settings={**NO_HEADWAYS, "timetable": {"objective": "cost"}})), "siding_layouts"
    )
    assert 0 < after["cost"] < before["cost"] < after["cost"] + 6 * 10  # Slowing wins back part of six minutes' price.


@pytest.mark.parametrize(
    ("sidings", "tables", "message"),
    [
        ({}, {"stops": "train,location,dwell_min\nup,B,1"}, "row 3, column movable: 'B' cannot move: 'up' stops there"),
        ({}, {"locations": "location,movable\nA,yes\nB,\nC,"}, "'A' cannot move: it joins 1 section"),
        ({"min_spacing_km": 11}, {}, "Use at most 10"),
        ({"exclude": [{"section": "A-b"}]}, {}, "Did you mean 'A-B'"),
        ({"exclude": [{"section": "A-B", "end_km": 12}]}, {}, "beyond its 10 km"),
        ({"exclude": [{"section": "A-B"}, {"section": "B-C"}]}, {}, "no room"),
        ({"train_lengths_m": {"locals": 900}}, {}, "Did you mean 'local'"),
    ],
)
def test_loops_that_cannot_move_as_asked_are_refused(tmp_path, sidings, tables, message):
    with pytest.raises(StudyError, match=message):
        run(sidings_case(tmp_path, sidings, **tables))


def test_a_meet_that_costs_only_its_headways_is_proven_the_best_that_any_layout_can_do(tmp_path):
    (solve,) = rows_of(run(sidings_case(tmp_path, {"min_spacing_km": 3}, settings={})), "solves")
    assert (solve["status"], solve["objective"], solve["bound"]) == ("optimal", 240, 240)


@pytest.mark.parametrize("seed", range(10))
def test_no_layout_beats_the_bound(tmp_path, seed):
    random, objective = Random(seed), ["delay", "travel_time", "makespan"][seed % 3]
    trains = [
        f"T{k},{random.choice(['fast', 'slow'])},{'DA'[k % 2]},{'AD'[k % 2]},0:{random.randrange(15):02}"
        for k in range(5)
    ]
    headways = {"same_direction_min": random.choice([0, 1, 3]), "opposing_min": random.choice([0.5, 2, 4])}
    case = sidings_case(
        tmp_path,
        {"iterations": 20, "min_spacing_km": random.choice([0.2, 2])},
        {"timetable": {"objective": objective}, "headways": headways | {"occupancy": ["block", "follow"][seed % 2]}},
        locations="location,tracks,loop_length_m,movable\nA,,,\nB,3,,yes\nC,2,500,yes\nD,,,",
        sections="from,to,length_km,speed_kmh\nA,B,8,\nB,C,8,70\nC,D,8,",
        train_types="train_type,speed_kmh,weight,length_m\nfast,120,2,100\nslow,60,1,900",
        trains=HEADER + "\n".join(trains),
    )
    (solve,) = rows_of(run(case), "solves")
    assert 0 < solve["bound"] <= solve["objective"]


def test_with_fuel_the_loop_goes_where_the_heavy_train_can_keep_one_speed(tmp_path):
    """Both have time in hand, so delay alone would leave the loop where it is."""
    trains = "train,train_type,origin,destination,departure,due\nup,local,A,C,8:00,8:40\ndown,local,C,A,8:00,8:28"
    settings = {**NO_HEADWAYS, "timetable": {"objective": "cost"}}
    outcome = run(sidings_case(tmp_path, {"iterations": 60}, settings, trains=trains))
    (position_km,), (before, after) = positions(outcome), (row["cost"] for row in rows_of(outcome, "siding_layouts"))
    # At steady speeds, up has gone 28 parts in 68 of the way when they meet.
    assert position_km == pytest.approx(20 * 28 / 68, abs=0.3)
    assert after < before
