"""The dispatch stage: one DISPLIB problem."""

from __future__ import annotations

import time
from functools import partial
from pathlib import Path

from railpipe.dispatch.read import read_problem
from railpipe.dispatch.solve import solve_dispatch, write_solution
from railpipe.engine.search.course import load_kernels
from railpipe.results.solves import SOLVES, solve_row
from railpipe.results.stage import Outcome
from railpipe.study.settings.dispatch import DispatchSettings


def run(problem_file: Path, settings: DispatchSettings, seed: int, cores: int) -> Outcome:
    problem = read_problem(problem_file)
    load_kernels()
    started = time.perf_counter()
    solution = solve_dispatch(problem, settings.time_limit_s, cores=cores, seed=seed, iterations=settings.iterations)
    status, objective = ("feasible", solution.objective_value) if solution else ("unknown", None)
    row = solve_row("dispatch", "annealing", status, objective, None, time.perf_counter() - started, problem_file.stem)
    files = {f"dispatch/{problem_file.name}": partial(write_solution, solution)} if solution else {}
    return Outcome([SOLVES.of([row])], files=files)
