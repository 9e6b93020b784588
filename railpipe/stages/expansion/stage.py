"""The expansion stage."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import pyarrow as pa

from railpipe.faults import StudyError, errors_in
from railpipe.input.study.settings.expansion import ExpansionSettings
from railpipe.model.network.build import build_railway
from railpipe.model.results.expansion import EXPANSION, EXPANSION_WORKS, SIGNALS
from railpipe.model.results.solves import SOLVES, gap, solve_row
from railpipe.model.results.stage import Case, Derived, Outcome
from railpipe.stages.expansion.checks import check
from railpipe.stages.expansion.demands import meet_demands
from railpipe.stages.expansion.offers import Offers, offers_of
from railpipe.stages.expansion.signals import MeanTravel
from railpipe.stages.expansion.sweep import Bought, sweep_budgets
from railpipe.stages.expansion.tables import budget_label, section_works, signal_rows
from railpipe.stages.expansion.theoretical.traffic import traffic_of
from railpipe.stages.timetable.rescheduling import rescheduled

if TYPE_CHECKING:
    from railpipe.stages.expansion.judges import Trial


def run(case: Case) -> Outcome:
    study, railway, settings = case.study, case.railway, case.study.config.expansion or ExpansionSettings()
    if faults := errors_in(check(study, railway)):
        raise StudyError(*faults)
    offers, traffic = offers_of(study, railway, settings), traffic_of(railway, study.config.free_shares)
    sweep = list(sweep_budgets(traffic, offers, settings.budgets, settings.time_limit_s, case.cores))
    plans = {bought.budget: bought.answer.plan for bought in sweep if bought.answer.plan is not None}
    travel = MeanTravel(study, railway)
    tables = [table for bought in sweep for table in _plan_tables(bought, offers, travel, settings.min_block_km)]
    tables += meet_demands(railway, traffic, offers, settings)
    frontier, derived = [_frontier_row(bought, offers) for bought in sweep], dict[str, Derived]()

    # These two load the timetable engine, which a sweep alone has no need of.
    judged: dict[str, Mapping[float, Trial]] = {}
    if settings.choose_by:
        from railpipe.stages.expansion.choice.choosing import choose_plans

        chosen, judged[str(settings.choose_by)] = choose_plans(case, offers, plans, settings)
        tables += chosen.tables
        derived |= chosen.derived
    if settings.verify:
        from railpipe.stages.expansion.verifying import verify_plans

        delivered = verify_plans(case, plans, settings.min_block_km, judged)
        frontier = [row | delivered.columns.get(bought.budget, {}) for row, bought in zip(frontier, sweep, strict=True)]
        tables.append(SOLVES.of(delivered.solves))
        derived |= delivered.derived
    if study.config.risk:
        tables += _risk_of_plans(case, derived)
    return Outcome([EXPANSION.of(frontier), *tables], derived)


def _risk_of_plans(case: Case, derived: Mapping[str, Derived]) -> Iterator[pa.Table]:
    """Of those that carry the study's own trains."""
    from railpipe.stages.risk.tables import risk_tables

    names = {train.name for train in case.railway.trains}
    for label, (study, timetable) in ((label, (own.study, own.timetable)) for label, own in derived.items()):
        if timetable and timetable.keys() == names:
            yield from risk_tables(case.study, rescheduled(study, build_railway(study)), timetable, label, case.cores)


def _frontier_row(bought: Bought, offers: Offers) -> dict[str, float | None]:
    plan, bound = bought.answer.plan, bought.answer.bound
    return {
        "budget": bought.budget,
        "spend": None if plan is None else offers.cost(plan),
        "capacity": bought.capacity,
        "bound": bound,
        "gap": gap(bought.capacity, bound),
    }


def _plan_tables(bought: Bought, offers: Offers, travel: MeanTravel, min_block_km: float) -> Iterator[pa.Table]:
    answer, budget, plan = bought.answer, bought.budget, bought.answer.plan or {}
    note = f"The required works cost {offers.cost(offers.required):,g}." if answer.plan is None else None
    label = f"budget {budget_label(budget)}"
    yield EXPANSION_WORKS.of((budget, *row) for row in section_works(offers, plan))
    yield SIGNALS.of((budget, *row) for row in signal_rows(offers, plan, travel, min_block_km))
    solved = answer.method, answer.status, bought.capacity, answer.bound, bought.seconds
    yield SOLVES.of([solve_row("expansion", *solved, label, note)])
