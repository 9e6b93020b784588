import random

import pytest

from railpipe.stages.expansion.stage import run
from railpipe.stages.expansion.theoretical import solver
from tests.stages.expansion.small_networks import (
    capacity_of,
    crossing_corridors,
    every_plan,
    make_case,
    plan_in,
    seeded_case,
    works_on_offer,
)
from tests.studies import rows_of

# Ten and six minutes a train: 144 and 240 trains a day.
SECTIONS = "from,to,length_km,track_cost,signal_cost\nA,B,10,100,30\nB,C,6,60,"


def frontier(folder, sections=SECTIONS, **expansion):
    rows = rows_of(run(make_case(folder, {"expansion": expansion}, sections=sections)), "expansion")
    return [(row["spend"], row["capacity"] and round(row["capacity"], 6)) for row in rows]


def test_money_goes_to_each_bottleneck_in_turn_and_only_where_it_adds_trains(tmp_path):
    assert frontier(tmp_path, budgets=[29, 89, 189, 1000]) == [(0, 144), (30, 240), (90, 288), (190, 480)]


def test_signals_gain_nothing_where_trains_follow_at_a_headway(tmp_path):
    sections = "from,to,length_km,signal_cost,occupancy\nA,B,10,1,follow\nB,C,1,1,block"
    assert frontier(tmp_path, sections, budgets=[100]) == [(0, 720)]


def test_a_section_too_short_for_two_blocks_gets_a_track_instead(tmp_path):
    assert frontier(tmp_path, budgets=[100], min_block_km=5.1) == [(100, 240)]


def test_a_budget_below_the_required_works_has_no_plan_and_the_others_go_on(tmp_path):
    assert frontier(tmp_path, budgets=[59, 60, 90], required=["track B-C"]) == [(None, None), (60, 144), (90, 288)]


def test_a_work_that_goes_with_another_is_not_built_alone(tmp_path):
    together = [["signals A-B", "track B-C"]]
    assert frontier(tmp_path, budgets=[89, 90], together=together) == [(0, 144), (90, 288)]


def seeded_constraints(seed, names):
    a, b, c, d = random.Random(seed).choices(names, k=4)
    options = [{}, {"together": [[a, b], [c, d]]}, {"required": [a], "together": [[a, b]]}, {"forbidden": [a]}]
    return options[seed % 4]


def obeys(plan, required=(), forbidden=(), together=()):
    whole = all(len({bool(plan.get(name)) for name in group}) == 1 for group in together)
    return whole and all(map(plan.get, required)) and not any(map(plan.get, forbidden))


@pytest.mark.parametrize("seed", range(12))
def test_plans_for_budgets_and_demands_are_as_good_as_the_best_of_all_plans(tmp_path, seed, monkeypatch):
    monkeypatch.setattr(solver, "_FEW_RUNGS", 1000 * (seed % 2))
    case = seeded_case(tmp_path, seed, {}, sections=3 + seed % 2)
    constraints = seeded_constraints(seed, list(works_on_offer(case)))
    plans = [(cost, trains) for plan, cost, trains in every_plan(case) if obeys(plan, **constraints)]
    least, most = min(trains for _, trains in plans), max(trains for _, trains in plans)
    budgets = [min(plans)[0] + extra for extra in (0, 20, 45, 80, 150, 1000)]
    demands = [least + (most - least) * share for share in (0.1, 0.5, 1)]
    settings = {"expansion": {"budgets": budgets, "demands": demands, **constraints}}
    outcome = run(seeded_case(tmp_path, seed, settings, sections=3 + seed % 2))

    def cheapest(wanted):
        return min(cost for cost, trains in plans if trains > wanted - 1e-6)

    for row in rows_of(outcome, "expansion"):
        best = max(trains for cost, trains in plans if cost <= row["budget"])
        plan = plan_in(work for work in rows_of(outcome, "expansion_works") if work["budget"] == row["budget"])
        assert (row["capacity"], capacity_of(case, plan), row["bound"]) == pytest.approx((best, best, best))
        assert row["spend"] == cheapest(best)
        assert obeys(plan, **constraints)
    assert [row["spend"] for row in rows_of(outcome, "demands")] == [cheapest(demand) for demand in demands]
    assert {row["status"] for row in rows_of(outcome, "solves")} == {"optimal"}


def test_a_large_network_with_no_time_gets_a_plan_and_a_true_bound_from_the_tree(tmp_path):
    best, hurried = (
        run(crossing_corridors(tmp_path, 1, {"budgets": [900], "time_limit_s": limit_s}, sections=160))
        for limit_s in (1e6, 1e-9)
    )
    (most,), (row,), (solve,) = rows_of(best, "expansion"), rows_of(hurried, "expansion"), rows_of(hurried, "solves")
    assert rows_of(best, "solves")[0]["status"] == "optimal"
    assert (solve["method"], solve["status"]) == ("branch_and_bound", "feasible")
    assert row["spend"] <= 900
    assert 0.9 * most["capacity"] < row["capacity"] <= most["capacity"] + 1e-6 < row["bound"]


def test_a_solve_with_no_time_still_gives_a_plan_and_a_true_bound(tmp_path):
    settings = {"budgets": [80], "demands": [400], "time_limit_s": 1e-9}
    outcome = run(make_case(tmp_path, {"expansion": settings}, sections=SECTIONS))
    (budget,), (demand,) = rows_of(outcome, "expansion"), rows_of(outcome, "demands")
    assert budget["capacity"] <= 240 <= budget["bound"] + 1e-6
    assert demand["bound"] <= 190 <= demand["spend"]
    assert demand["capacity"] >= 400


def test_a_plan_one_unit_over_a_budget_of_billions_is_not_bought(tmp_path):
    sections = "from,to,length_km,track_cost\nA,B,10,3000000000\nB,C,6,1000000001"
    mix = "corridor,origin,destination,train_type,weight\nwest,A,B,local,1\neast,B,C,local,1"
    settings = {"expansion": {"budgets": [4e9]}, "capacity": {"corridor_shares": "free"}}
    (row,) = rows_of(run(make_case(tmp_path, settings, sections=sections, mix=mix)), "expansion")
    assert (row["spend"], row["capacity"]) == (1000000001, pytest.approx(144 + 480))
