"""The rules under which a case's timetable is planned."""

from __future__ import annotations

from dataclasses import replace

from railpipe.railway import Railway, at_fixed_speeds
from railpipe.results.solves import SOLVES, solve_row
from railpipe.results.stage import Case, Outcome
from railpipe.study.settings.timetable import TimetableSettings


def timetable_settings(case: Case) -> TimetableSettings:
    return case.study.config.timetable or TimetableSettings()


def railway_as_run(case: Case) -> Railway:
    """With `fixed_speeds` written into the trains."""
    if not timetable_settings(case).fixed_speeds:
        return case.railway
    return replace(case.railway, trains=tuple(map(at_fixed_speeds, case.railway.trains)))


def without_timetable(stage: str, method: str) -> Outcome:
    """The outcome of a stage that had no timetable to work on."""
    return Outcome([SOLVES.of([solve_row(stage, method, "unknown", None, None, 0, note="No timetable was found.")])])
