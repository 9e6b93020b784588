"""The programme stage."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

from railpipe.faults import StudyError
from railpipe.input.study.settings.programme import ProgrammeSettings
from railpipe.model.results.programme import PROGRAMME, PROGRAMME_PERIODS
from railpipe.model.results.solves import SOLVES, solve_row
from railpipe.model.results.stage import Case, Outcome
from railpipe.solvers.budget import Budget
from railpipe.stages.expansion.demands import out_of_reach
from railpipe.stages.expansion.offers import offers_of
from railpipe.stages.expansion.programme import goals
from railpipe.stages.expansion.programme.checks import check
from railpipe.stages.expansion.programme.nesting import brought_forward
from railpipe.stages.expansion.programme.terms import Schedule, Terms, terms_of
from railpipe.stages.expansion.tables import section_works
from railpipe.stages.expansion.theoretical.plans import SAME_CAPACITY, load_kernels
from railpipe.stages.expansion.theoretical.traffic import Traffic, traffic_of

_GOALS = {
    "least_spend": goals.cheapest,
    "fewest_periods": goals.fewest_periods,
    "feasible": goals.feasible,
    "most_capacity": goals.greatest_capacity,
}
_NOTES = {
    "infeasible": "The budgets and caps cannot pay for the targets and the required works in time.",
    "unknown": "Time ran out before a programme was found. Raise programme.time_limit_s.",
}


def run(case: Case) -> Outcome:
    study, railway, settings = case.study, case.railway, case.study.config.programme or ProgrammeSettings()
    if faults := list(check(study, railway)):
        raise StudyError(*faults)
    traffic = traffic_of(railway, study.config.free_shares)
    terms = terms_of(offers_of(study, railway, settings), settings)
    load_kernels(traffic, terms.offers, math.inf)
    started, deadline = time.perf_counter(), Budget.of(settings.time_limit_s)
    note = _unreachable(traffic, terms, settings)
    found = goals.Programme("infeasible") if note else _GOALS[settings.aim](traffic, terms, deadline.part(0.95))

    works, periods = [], []
    if (schedule := found.schedule) is not None:
        terms = terms.within(len(schedule))
        schedule = brought_forward(traffic, terms, schedule, deadline)
        works, periods = list(_work_rows(terms, schedule)), list(_period_rows(traffic, terms, schedule, settings))
    figures = found.objective, found.bound, time.perf_counter() - started
    solve = solve_row("programme", "scip", found.status, *figures, settings.aim, note or _NOTES.get(found.status))
    return Outcome([PROGRAMME.of(works), PROGRAMME_PERIODS.of(periods), SOLVES.of([solve])])


def _unreachable(traffic: Traffic, terms: Terms, settings: ProgrammeSettings) -> str | None:
    offers, trains = terms.offers, max(terms.targets.values())
    if (today := traffic.capacity(offers, {})) < settings.interim_targets.get(1, 0) * SAME_CAPACITY:
        return f"No work can serve in period 1, so it carries {today:,.2f} trains and misses its target."
    if (most := traffic.capacity(offers, offers.everything)) < trains * SAME_CAPACITY:
        return out_of_reach(trains, most, traffic.bottlenecks(offers, offers.everything, trains))
    return None


def _work_rows(terms: Terms, schedule: Schedule) -> Iterator[tuple[Any, ...]]:
    for period, (before, after) in enumerate(pairwise(({}, *schedule))):
        offers = terms.offers.at_costs(terms.prices[period])
        yield from ((period + 1, *row) for row in section_works(offers, after, before))


def _period_rows(
    traffic: Traffic, terms: Terms, schedule: Schedule, settings: ProgrammeSettings
) -> Iterator[dict[str, Any]]:
    spends = [*terms.spends(schedule), 0.0]
    budgets = [*settings.budgets[: len(schedule)], *[0.0] * len(spends)]
    left = accumulate(budget - spend for budget, spend in zip(budgets, spends, strict=False))
    targets = {**settings.interim_targets, len(spends): terms.targets[len(schedule) - 1] or None}
    for period, (serving, spend, carried) in enumerate(zip(({}, *schedule), spends, left, strict=True), 1):
        money = {"budget": budgets[period - 1], "carried_over": round(carried, 9)} if settings.budgets else {}
        capacity = traffic.capacity(terms.offers, serving)
        yield {"period": period, "spend": spend, "capacity": capacity, "target": targets.get(period), **money}
