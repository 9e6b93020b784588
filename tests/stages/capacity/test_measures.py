from collections import Counter

import pytest

from railpipe.input.study.read import read_study
from railpipe.input.study.write import write_study
from railpipe.model.network.build import build_railway
from railpipe.solvers.budget import Budget
from railpipe.stages.capacity.actual import actual_capacity
from railpipe.stages.capacity.stage import run
from railpipe.verifier import find_conflicts
from tests.studies import make_case, rows_of

ONE_SECTION = {
    "sections": "from,to,length_km\nA,C,10",
    "locations": "location\nA\nC",
}
DOUBLE_TRACK = ONE_SECTION | {"sections": "from,to,length_km,tracks\nA,C,10,2"}
HALT = {"locations": "location,tracks\nA,\nB,1\nC,"}
TWO_TYPES = {
    "train_types": "train_type,speed_kmh\nlocal,60\nfreight,30",
    "mix": "corridor,origin,destination,train_type,weight\nmain,A,C,local,1\nmain,A,C,freight,1",
}


def measured(tmp_path, period_min=120, same_min=3, opposing_min=2, capacity=None, settings=None, **tables):
    keys = {
        "period_min": period_min,
        "headways": {"same_direction_min": same_min, "opposing_min": opposing_min},
        "capacity": {"measures": ["theoretical", "absolute", "actual"], "iterations": 1000} | (capacity or {}),
    }
    return run(make_case(tmp_path, keys | (settings or {}), **tables))


def trains(outcome):
    by_measure = {row["measure"]: row["trains"] for row in rows_of(outcome, "capacity")}
    return pytest.approx(tuple(by_measure[measure] for measure in ("theoretical", "absolute", "actual")))


def test_on_a_single_section_trains_alternate(tmp_path):
    # n trains take 10n + 2(n - 1) minutes.
    assert trains(measured(tmp_path, **ONE_SECTION)) == (12, 10, 10)


def test_the_rear_of_a_train_takes_time_to_clear(tmp_path):
    # A minute more each: 10n + 3(n - 1).
    assert trains(measured(tmp_path, train_types="train_type,speed_kmh,length_m\nlocal,60,1000", **ONE_SECTION)) == (
        12,
        9,
        9,
    )


def test_on_double_track_each_direction_has_its_own_headways(tmp_path):
    # Each way, 10n + 3(n - 1) minutes.
    assert trains(measured(tmp_path, **DOUBLE_TRACK)) == (24, 18, 18)


@pytest.mark.parametrize(("period_min", "whole"), [(118, 10), (117, 9), (107, 9), (106, 8)])
def test_with_one_loop_trains_cross_there_and_nothing_is_lost_to_congestion(tmp_path, period_min, whole):
    # The critical section is never idle if its first train starts there and its last ends there. An even number then
    # alternate in 12n - 2 minutes. An odd number need one train behind another, and a minute more.
    assert trains(measured(tmp_path, period_min=period_min)) == (period_min / 10, whole, whole)


def test_a_halt_in_place_of_the_loop_is_congestion(tmp_path):
    # A fleet of n takes 13n + 7 minutes, and the other way starts 2 later: 13 * 7 + 16 is the most within 118.
    outcome = measured(tmp_path, period_min=118, **HALT)
    network = rows_of(outcome, "congestion")[0]
    assert trains(outcome) == (11.8, 10, 7)
    assert (network["scope"], network["congestion"]) == ("network", pytest.approx(0.3))
    assert {row["place"] for row in rows_of(outcome, "unresolved_conflicts")} <= {"B", "B-C"}
    assert rows_of(outcome, "unresolved_conflicts")


@pytest.mark.parametrize("method", ["optional_trains", "train_counts", "finishers"])
def test_a_study_can_choose_a_model_that_proves_its_capacity(tmp_path, method):
    outcome = measured(tmp_path, period_min=46, capacity={"method": method}, **HALT)
    solves = {row["label"]: (row["method"], row["status"]) for row in rows_of(outcome, "solves")}
    assert trains(outcome) == (4.6, 4, 2)
    assert solves["absolute"] == solves["actual"] == (method, "optimal")


def test_each_distinct_corridor_is_also_saturated_by_itself(tmp_path):
    tables = {
        "sections": "from,to,length_km\nA,B,10\nB,C,20",
        "mix": "corridor,origin,destination,train_type,weight\nshort,A,B,local,1\nlong,A,C,local,1",
    }
    rows = rows_of(measured(tmp_path, same_min=0, **tables), "congestion")
    alone = {row["corridor"]: (row["theoretical"], row["actual"]) for row in rows if row["scope"] == "alone"}
    assert alone == {"A-B": pytest.approx((12, 12)), "B-C": pytest.approx((6, 6))}


def test_trains_that_cross_wait_in_the_loop_for_the_headway(tmp_path):
    waits = rows_of(measured(tmp_path, period_min=22), "waiting")
    assert {(row["kind"], row["place"]): (row["trains"], row["wait_s"]) for row in waits} == {
        ("loop", "B"): (2, 240),
        ("section", "A-B"): (1, 120),
        ("section", "B-C"): (1, 120),
    }


@pytest.mark.parametrize(("freight", "expected"), [(0, 12), (0.5, 8), (1, 6)])
def test_the_freight_share_changes_what_actually_fits(tmp_path, freight, expected):
    outcome = measured(tmp_path, same_min=0, settings={"type_shares": {"freight": freight}}, **ONE_SECTION, **TWO_TYPES)
    assert trains(outcome) == (expected, expected, expected)


def test_the_saturating_trains_are_a_study_that_can_be_read_back(tmp_path):
    trains_table = "train,train_type,origin,destination\nfast,local,A,C\nslow,freight,C,A"
    tables = {
        "train_types": TWO_TYPES["train_types"],
        "trains": trains_table,
        "stops": "train,location,dwell_min\nfast,B,1",
    }
    derived = measured(tmp_path, period_min=300, **tables).derived["actual"]
    railway = build_railway(read_study(write_study(derived.study, tmp_path / "actual")))
    counts = Counter(train.train_type for train in railway.trains)
    assert find_conflicts(railway, derived.timetable) == []
    assert abs(counts["local"] - counts["freight"]) <= 1
    assert all(train.calls[1].dwell_s == 60 for train in railway.trains if train.train_type == "local")


def test_the_bound_sees_that_one_side_of_a_loop_wants_fleets_and_the_other_does_not(tmp_path):
    railway = make_case(
        tmp_path,
        {"period_min": 360, "headways": {"same_direction_min": 3, "opposing_min": 1}},
        locations="location,kind,tracks\nA,loop,\nL,loop,2\nS,signal,\nC,loop,",
        sections="from,to,length_km\nA,L,8\nL,S,6\nS,C,6",
    ).railway
    hurried, actual = (actual_capacity(railway, Budget(iterations=iterations)) for iterations in (100, 8000))
    assert actual.count <= actual.bound <= min(actual.count + 1, hurried.bound - 3)
