"""Solve a problem with the timetable engine, and write the solution."""

from __future__ import annotations

import json
import time
from pathlib import Path

from railpipe.dispatch.compile import compile_dispatch
from railpipe.dispatch.model import DispatchProblem, DispatchSolution
from railpipe.dispatch.replay import checked_objective
from railpipe.engine.search.course import load_kernels
from railpipe.engine.search.team import Team
from railpipe.files.atomic import write_text


def solve_dispatch(
    problem: DispatchProblem, time_limit_s: float, *, cores: int = 1, seed: int = 0, iterations: int | None = None
) -> DispatchSolution | None:
    """The best solution found, checked, or None. `iterations` replaces the time limit, and makes the result repeat."""
    load_kernels()
    deadline = time.perf_counter() + time_limit_s
    compiled = compile_dispatch(problem)
    seconds = deadline - time.perf_counter() if iterations is None else None
    schedule = Team(compiled.problem, seed).run(cores, seconds, iterations).schedule
    if schedule is None:
        return None
    events = compiled.events(schedule)
    return DispatchSolution(checked_objective(problem, events), events)


def write_solution(solution: DispatchSolution, path: Path) -> None:
    events = [start._asdict() for start in solution.events]
    write_text(path, json.dumps({"objective_value": solution.objective_value, "events": events}) + "\n")
