"""The timetable that a later stage starts from, and the railway as that timetable must use it."""

from __future__ import annotations

from dataclasses import replace

from railpipe.faults import Fault, StudyError
from railpipe.network.given import given_timetable
from railpipe.network.railway import Railway, Timetable, at_fixed_speeds
from railpipe.results.stage import Case
from railpipe.study.settings.timetable import TimetableSettings

NO_TIMETABLE = "No timetable was found to start from."


def timetable_settings(case: Case) -> TimetableSettings:
    return case.study.config.timetable or TimetableSettings()


def railway_as_run(case: Case) -> Railway:
    """With `fixed_speeds` written into the trains."""
    if not timetable_settings(case).fixed_speeds:
        return case.railway
    return replace(case.railway, trains=tuple(map(at_fixed_speeds, case.railway.trains)))


def planned_timetable(case: Case) -> Timetable | None:
    """The timetable stage's. In a study without that stage, the given one, which may have conflicts, or a new one."""
    if case.timetable is not None or case.study.config.timetable is not None:
        return case.timetable
    if case.study.tables.timetable:
        return _given(case)
    from railpipe.timetable.solve import solve_timetable

    return solve_timetable(case.railway, TimetableSettings(), seed=case.study.config.seed, cores=case.cores).timetable


def _given(case: Case) -> Timetable:
    timetable, faults = given_timetable(case.study, case.railway), []
    for train in case.railway.trains:
        if train.name not in timetable or all(route.path != timetable[train.name].path for route in train.routes):
            problem = f"does not take train '{train.name}' along its route, {'>'.join(train.path)}"
            cure = "Give it a time at each of those locations, or add a `timetable` key to have a timetable made."
            faults.append(Fault(case.study.sources.get("timetable", "timetable"), problem, cure))
    if faults:
        raise StudyError(*faults)
    return {train.name: timetable[train.name] for train in case.railway.trains}
