"""The tree's lessons, on days too long for brute force: they must save nodes and change no optimum."""

from itertools import islice

import pytest

from benchmarks.seeded_studies import operated
from railpipe.model.network.build import build_railway
from railpipe.model.problem import compile_railway
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.exact.tree.lessons import thin_out
from railpipe.solvers.layout.laying_out import LaidOut
from railpipe.verifier import find_conflicts
from tests.tiny_operations import operated_railway


def seeded_operated_line(trains, **shape):
    return build_railway(operated(trains, **shape))


def solved(railway, learns=True, thinned=False, steps=400):
    dolls = Dolls.of(LaidOut(compile_railway(railway)))
    descent = dolls.tree.descent
    descent.learns = learns
    for _ in islice(dolls.steps(), steps):
        if thinned:
            thin_out(descent.lessons)
    assert dolls.timetable is None or find_conflicts(railway, dolls.timetable) == []
    return dolls


@pytest.mark.parametrize("thinned", [False, True])
def test_days_on_which_stops_cost_time_have_the_same_optima_in_fewer_nodes(thinned):
    lines = [seeded_operated_line(12, seed=seed, trains_a_day=36, loops=7, signals=seed % 2) for seed in range(12)]
    plain, taught = [solved(line, False) for line in lines], [solved(line, True, thinned) for line in lines]
    assert all(dolls.settled for dolls in plain + taught)
    assert [dolls.objective for dolls in taught] == [dolls.objective for dolls in plain]
    assert sum(dolls.nodes for dolls in taught) < sum(dolls.nodes for dolls in plain)


def test_lessons_change_no_optimum_under_any_rule():
    railways = [operated_railway(seed, trains=5) for seed in range(80)]
    pairs = [(solved(railway, False, steps=20), solved(railway, steps=20)) for railway in railways]
    settled = [(plain.bound, taught.bound) for plain, taught in pairs if plain.settled and taught.settled]
    assert len(settled) > 60
    assert [plain for plain, _ in settled] == [taught for _, taught in settled]


def test_the_proof_of_a_long_day_grows_with_its_length_and_not_with_all_its_choices_together():
    short, long = (solved(seeded_operated_line(trains, loops=8), steps=3000) for trains in (15, 60))
    assert short.settled and long.settled
    assert long.nodes < 40 * short.nodes
