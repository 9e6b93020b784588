"""Seeded networks small enough to try every plan on, and a capacity that shares no code with the product's."""

import itertools
import random

from scipy.optimize import linprog

from tests import studies


def make_case(folder, settings, **tables):
    """With all the time that a proof needs, unless the test sets a limit, so that a slow machine changes nothing."""
    limited = {key: {"time_limit_s": 1e6} | settings[key] for key in ("expansion", "programme") if key in settings}
    return studies.make_case(folder, settings | limited, **tables)


def seeded_case(folder, seed, settings, sections=4):
    """A tree with three corridors of two train types, and tracks and signals on offer at random."""
    rng = random.Random(seed)
    names = [f"P{k}" for k in range(sections + 1)]
    rows = [
        f"{names[rng.randrange(max(0, k - 2), k)]},{names[k]},{rng.randint(4, 20)},{rng.choice([1, 1, 2])},"
        f"{rng.choice([40, 80, 120])},s{k},{rng.choice(['', *range(20, 60, 7)])},{rng.choice([1, 1, 2])},"
        f"{rng.choice(['', 0, *range(5, 40, 6)])},{rng.choice([2, 2, 3])}"
        for k in range(1, sections + 1)
    ]
    mix = [
        f"c{k},{origin},{destination},{kind},{rng.randint(1, 4)}"
        for k, (origin, destination) in enumerate(rng.sample(names, 2) for _ in range(3))
        for kind in ("fast", "slow")
    ]
    header = "from,to,length_km,tracks,speed_kmh,section,track_cost,max_new_tracks,signal_cost,max_blocks"
    return make_case(
        folder,
        {"capacity": {"corridor_shares": "free" if seed % 3 else "fixed"}, **settings},
        locations="\n".join(["location", *names]),
        sections="\n".join([header, *rows]),
        train_types="train_type,speed_kmh\nfast,120\nslow,60",
        trains=None,
        mix="\n".join(["corridor,origin,destination,train_type,weight", *mix]),
    )


def crossing_corridors(folder, seed, expansion, sections=30):
    """A branching line whose corridors all have one mix, so that only rounding tells its sections' loads apart."""
    rng = random.Random(seed)
    rows = [
        f"P{rng.randrange(k) if rng.random() < 0.2 else k - 1},P{k},{rng.randint(30, 200) / 10},"
        f"{rng.choice([1, 1, 2])},s{k},{rng.choice(['', *range(100, 400, 31)])},{rng.randrange(0, 60, 7)},"
        f"{rng.choice([2, 3])}"
        for k in range(1, sections + 1)
    ]
    ends = {tuple(sorted(rng.sample(range(sections + 1), 2))) for _ in range(sections // 4)}
    ends |= {(k, k + 2) for k in range(0, sections - 2, 9)}
    mix = [f"c{a}-{b},P{a},P{b},{kind},1" for a, b in sorted(ends) for kind in ("fast", "slow")]
    return make_case(
        folder,
        {"capacity": {"corridor_shares": "free"}, "expansion": expansion},
        locations="\n".join(["location", *(f"P{k}" for k in range(sections + 1))]),
        sections="\n".join(["from,to,length_km,tracks,section,track_cost,signal_cost,max_blocks", *rows]),
        train_types="train_type,speed_kmh\nfast,120\nslow,70",
        trains=None,
        mix="\n".join(["corridor,origin,destination,train_type,weight", *mix]),
    )


def works_on_offer(case):
    """By name: the cost of one, and how many may be built."""
    works = {}
    for row in case.study.tables.sections:
        if row.track_cost is not None:
            works[f"track {row.id}"] = row.track_cost, row.max_new_tracks
        if row.signal_cost is not None:
            works[f"signals {row.id}"] = row.signal_cost, row.max_blocks - 1
    return works


def every_plan(case):
    """Each with its cost and its capacity."""
    works, known = works_on_offer(case), {}
    for counts in itertools.product(*(range(most + 1) for _, most in works.values())):
        plan = dict(zip(works, counts, strict=True))
        key = tuple(_lanes(case, plan))
        if key not in known:
            known[key] = capacity_of(case, plan)
        yield plan, sum(works[name][0] * count for name, count in plan.items()), known[key]


def plan_in(rows):
    """From rows of a works table, which may list a section once for each period."""
    plan = {}
    for row in rows:
        plan[f"track {row['section']}"] = plan.get(f"track {row['section']}", 0) + row["new_tracks"]
        plan[f"signals {row['section']}"] = row["blocks"] - 1
    return plan


def capacity_of(case, plan):
    free = case.study.config.capacity.corridor_shares == "free"
    mix = case.railway.mix
    groups = [[row for row in mix if row.corridor == c] for c in {row.corridor for row in mix}] if free else [mix]
    taken_s = [
        [
            sum(row.weight * leg.run_s for row in group for leg in row.train.legs if leg.section.name == section)
            / sum(row.weight for row in group)
            for group in groups
        ]
        for section in case.railway.sections
    ]
    available_s = [lanes * case.railway.period_s for lanes in _lanes(case, plan)]
    return -linprog([-1] * len(groups), taken_s, available_s).fun


def _lanes(case, plan):
    for name, section in case.railway.sections.items():
        yield (section.tracks + plan.get(f"track {name}", 0)) * (1 + plan.get(f"signals {name}", 0))
