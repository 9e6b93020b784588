"""The sidings stage."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from railpipe.faults import StudyError, errors_in
from railpipe.model.railway import Timetable
from railpipe.model.results.sidings import SIDING_LAYOUTS, SIDING_SECTIONS, SIDING_TIMETABLES, SIDINGS
from railpipe.model.results.solves import SOLVES, solve_row
from railpipe.model.results.stage import Case, Derived, Outcome, without_timetable
from railpipe.model.results.timetable import timetable_table
from railpipe.solvers.budget import Budget
from railpipe.solvers.solution import Status
from railpipe.stages.sidings.bound import least_objective
from railpipe.stages.sidings.checks import check, held_by_fixed_trains
from railpipe.stages.sidings.counts import counts_table, movable_loops, plans_by_count
from railpipe.stages.sidings.line import Line
from railpipe.stages.sidings.plan import Plan
from railpipe.stages.sidings.search import place_loops
from railpipe.stages.sidings.stretches import line_positions
from railpipe.stages.sidings.variants import timetabled
from railpipe.stages.sidings.worth import lengthening_table, lengths_needed, values_table, with_longer_trains

_METHOD = "alternation"


def run(case: Case) -> Outcome:
    started, line = time.perf_counter(), _checked_line(case)
    parts = _parts(case, line)
    before = timetabled(line, line.unmoved, case.timetable, next(parts))
    placed = place_loops(line, before.timetable if before else None, next(parts)) if line.loops else before
    may_stay = not line.loops or line.room.allows(line.unmoved)
    if not (found := [plan for plan in (before if may_stay else None, placed) if plan]):
        return without_timetable("sidings", _METHOD)
    if line.loops and _counts_fuel(line):
        from railpipe.stages.sidings.fuel import slid_for_cost

        after = slid_for_cost(found, next(parts)).settled()
    else:
        after = min(found, key=lambda plan: plan.objective_s).settled()
    bound = least_objective(line, next(parts)) if line.loops else None if after.objective_s else 0.0
    is_least = bound is not None and after.objective_s <= bound and not (line.loops and _counts_fuel(line))
    status: Status = "optimal" if is_least else "feasible"
    solve = solve_row("sidings", _METHOD, status, after.objective_s, bound, time.perf_counter() - started)
    tables, derived = [SOLVES.of([solve]), _positions_table(line, after.line)], {}
    if line.loops:
        tables += _layout_tables("before", before, *_as_run(before)) if before else ()
        timetable, cost = _as_run(after)
        tables += _layout_tables("after", after, timetable, cost)
        derived["sidings"] = _derived(after, timetable)
    tables.append(values_table(after, next(parts)))
    if _lengthens(line):
        tables.append(lengthening_table(after, next(parts)))
    if line.settings.counts:
        plans = plans_by_count(after, next(parts))
        tables.append(counts_table(line, plans))
        derived |= {f"sidings-{count}": _derived(plan, plan.timetable) for count, plan in plans.items() if plan}
    return Outcome(tables, derived)


def _checked_line(case: Case) -> Line:
    if faults := errors_in(check(case.study, case.railway)):
        raise StudyError(*faults)
    held = held_by_fixed_trains(case.railway)
    places = (replace(row, movable=False) if row.location in held else row for row in case.study.tables.locations)
    line = Line(case.study.with_tables(locations=places))
    if line.loops and line.room.nearest(line.unmoved) is None:
        problem = "min_spacing_km, exclude and double_track_km together leave no room for the movable loops"
        raise StudyError(case.study.key_fault("sidings", problem, "Ease one of them, or fix some of the loops."))
    return line


def _parts(case: Case, line: Line) -> Iterator[Budget]:
    """For the line as it is, placing, fuel, the bound, values, lengthening and counts. Iterations are placing's."""
    settings, placing = line.settings, 12
    counts = bool(settings.counts) * max(1, 4 * len(set(settings.counts) - {len(movable_loops(line))}))
    moving = (placing, 8 * _counts_fuel(line), 1) if line.loops else ()
    weights = [weight for weight in (1, *moving, 2, 3 * _lengthens(line), counts) if weight]
    layouts = settings.iterations and math.ceil(settings.iterations * sum(weights) / placing)
    return Budget.of(settings.time_limit_s, layouts, case.study.config.seed, case.cores).parts(weights)


def _counts_fuel(line: Line) -> bool:
    return line.study.config.timetabling.objective == "cost"


def _lengthens(line: Line) -> bool:
    return bool(line.settings.train_lengths_m or lengths_needed(with_longer_trains(line)))


def _as_run(plan: Plan) -> tuple[Timetable, float | None]:
    """With the `cost` objective: paced, and with its cost."""
    if not _counts_fuel(plan.line):
        return plan.timetable, None
    from railpipe.stages.sidings.fuel import paced

    costed = paced(plan)
    return costed.timetable, costed.cost


def _positions_table(line: Line, moved: Line) -> pa.Table:
    before, after = line_positions(line.study), line_positions(moved.study)
    return SIDINGS.of((loop, before[loop][1], after[loop][1], before[loop][0]) for loop in line.loops)


def _layout_tables(label: str, plan: Plan, timetable: Timetable, cost: float | None) -> Iterator[pa.Table]:
    yield SIDING_LAYOUTS.of([(label, plan.objective_s, cost)])
    yield SIDING_SECTIONS.of((label, row.id, row.length_km) for row in plan.line.study.tables.sections)
    calls = timetable_table(plan.railway, timetable)
    yield SIDING_TIMETABLES.of_columns({"label": [label] * calls.num_rows, **calls.to_pydict()})


def _derived(plan: Plan, timetable: Timetable) -> Derived:
    return Derived(plan.line.study.with_timetable_for_rescheduling().with_settings(sidings=None), timetable)
