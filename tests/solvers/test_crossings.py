"""The bounds from crossing places, against the optima of the same trains."""

from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise
from random import Random

import numpy as np
import pytest

from railpipe.input.study.settings.timetable import TimetableSettings
from railpipe.model.problem import compile_railway
from railpipe.model.railway import Call, Leg, Location, Railway, Section, assemble_train
from railpipe.solvers.crossings import pricing
from railpipe.solvers.crossings.fronts import pass_trains
from railpipe.solvers.crossings.places import crossings_of
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.layout.laying_out import LaidOut
from railpipe.solvers.layout.track_load import first_bound
from railpipe.solvers.solve import solve_timetable
from tests.brute_force import solved_tiny_railways
from tests.studies import make_case
from tests.tiny_networks import EVERYTHING
from tests.tiny_operations import operated_railway


def line_with_a_loop(seed):
    """With a signal or a halt on either side now and then, and a short and a long train each way."""
    rng = Random(seed)
    between = [[], [Location("S", signal=True)], [Location("H", tracks=1)]]
    left, right = rng.choice(between), [replace(place, name=place.name + "2") for place in rng.choice(between)]
    loop = Location("L", tracks=rng.choice([2, 2, 3]), loop_length_m=rng.choice([400, 2000]))
    places = [Location("A"), *left, loop, *right, Location("B")]
    gaps_s = {"same_direction_s": rng.choice([0, 60, 180]), "opposing_s": rng.choice([0, 30, 120])}
    line = [Section(a.name + b.name, a.name, b.name, rng.randint(600, 6000), **gaps_s) for a, b in pairwise(places)]
    trains = tuple(
        assemble_train(
            f"{way}/{length_m}",
            map(Call, places[::way]),
            [Leg(section, way > 0, section.length_m // speed) for section in line[::way]],
            length_m=length_m,
        )
        for way in (1, -1)
        for length_m, speed in ((100, 30), (900, 15))
    )
    return Railway({place.name: place for place in places}, {section.name: section for section in line}, trains)


def crossings_in(railway):
    problem = compile_railway(railway, "makespan")
    return list(crossings_of(problem.resources, [routes[0] for routes in problem.journeys]))


def least_makespan(railway, trains):
    named = tuple(replace(railway.trains[train], name=str(k)) for k, train in enumerate(trains))
    tree = Dolls.of(LaidOut(compile_railway(replace(railway, trains=named), "makespan")))
    list(tree.steps())
    return tree.objective


def result_of(work):
    try:
        while True:
            next(work)
    except StopIteration as stop:
        return stop.value


@pytest.mark.parametrize("seed", range(12))
def test_the_fronts_find_the_best_bargain_among_all_mixes_of_four_trains(seed):
    railway = line_with_a_loop(seed)
    (crossing,) = crossings_in(railway)
    prices = np.random.default_rng(seed).normal([300, 600, 300, 600], 60).round()
    passed = result_of(pass_trains(crossing, prices, 4, exact=True))
    mixes = combinations_with_replacement(range(4), 4)
    assert passed.least_s[4] == min(least_makespan(railway, mix) - prices[list(mix)].sum() for mix in mixes)


@pytest.mark.parametrize("options", [{"features": EVERYTHING}, {"features": EVERYTHING, "make": operated_railway}])
def test_no_limit_passes_the_optimum_under_any_rule(options):
    priced = 0
    for _, railway, best in solved_tiny_railways(range(200), "makespan", **options):
        if best and not any(train.alternatives for train in railway.trains):
            pricings = [pricing.Pricing(crossing, [1] * len(railway.trains)) for crossing in crossings_in(railway)]
            limits = [step for step in pricing.limits(pricings, 0) if isinstance(step, pricing.Limit)]
            assert all(limit.needed_s <= best.objective for limit in limits)
            priced += bool(limits)
    assert priced >= 5


def test_a_saturated_line_is_bounded_beyond_its_busiest_track(tmp_path):
    """Alternating suits the plain section, and the signalled one wants fleets."""
    ways = Counter({"A,B": 12, "B,A": 12}).elements()
    railway = make_case(
        tmp_path,
        {"headways": {"same_direction_min": 3, "opposing_min": 1}},
        locations="location,kind,tracks\nA,loop,\nL,loop,2\nS,signal,\nB,loop,",
        sections="from,to,length_km\nA,L,8\nL,S,6\nS,B,6",
        trains="\n".join(["train,train_type,origin,destination", *(f"t{k},local,{way}" for k, way in enumerate(ways))]),
    ).railway
    solved = solve_timetable(railway, TimetableSettings(objective="makespan", iterations=40_000))
    by_track = first_bound(LaidOut(compile_railway(railway, "makespan")).layout)
    assert 1.05 * by_track < solved.bound <= solved.objective < 1.05 * solved.bound
