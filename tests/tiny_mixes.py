"""Seeded tiny networks with a mix and a short period, and their capacity by brute force."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import count, product
from random import Random

from railpipe.network.railway import Call, MixRow
from railpipe.verifier import find_conflicts
from tests.brute_force import TooManyCases, brute_force
from tests.tiny_networks import ALWAYS_FEASIBLE, tiny_railway

FEATURES = ALWAYS_FEASIBLE | {"closures"}


def tiny_mix(seed, journeys=1.6, trains=2, sections=None):
    """The period is about `journeys` times the longest run."""
    random = Random(seed)
    railway = tiny_railway(seed, FEATURES, trains=trains, sections=sections)
    rows = []
    for train in railway.trains:
        free = replace(train, calls=tuple(Call(call.location, call.dwell_s) for call in train.calls))
        rows.append(MixRow(train.name, random.choice([1, 1, 2]), replace(free, due_s=free.unhindered().arrival_s[-1])))
    longest_s = max(row.train.due_s for row in rows)
    return replace(railway, trains=(), mix=tuple(rows), period_s=round(longest_s * journeys * random.uniform(0.8, 1.2)))


def has_no_limit(railway):
    return any(
        all(leg.section.follow and not leg.section.same_direction_s for leg in row.train.legs) for row in railway.mix
    )


def roundings(mix, total):
    whole = sum(Fraction(row.weight) for row in mix)
    shares = [total * Fraction(row.weight) / whole for row in mix]
    return [counts for counts in product(*({math.floor(s), math.ceil(s)} for s in shares)) if sum(counts) == total]


def brute_force_capacity(railway, most=4):
    """For a mix of two rows, where no more fit once a number does not. None if that takes too long to find."""
    for total in count(1):
        try:
            if not any(_fits(railway, counts) for counts in roundings(railway.mix, total)):
                return total - 1
        except TooManyCases:
            return None
        if total > most:
            return None


def _fits(railway, counts):
    rows = zip(railway.mix, counts, strict=True)
    trains = tuple(replace(row.train, name=f"{row.train.name}.{k}") for row, n in rows for k in range(n))
    best = brute_force(replace(railway, trains=trains), "makespan", most_cases=1500)
    return best is not None and best.objective <= railway.period_s


def assert_proves_its_count(railway, found):
    assert find_conflicts(replace(railway, trains=found.trains), found.timetable) == []
    assert all(run.arrival_s[-1] <= railway.period_s for run in found.timetable.values())
    assert tuple(found.by_row(len(railway.mix))) in roundings(railway.mix, found.count)
    assert found.count <= found.bound
