"""The engine's front door: a railway and settings in, a timetable with a truthful status and bound out."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from railpipe.input.study.settings.timetable import TimetableSettings
from railpipe.model.problem import compile_railway
from railpipe.model.railway import Railway, Timetable
from railpipe.model.railway.station_tracks import with_station_tracks
from railpipe.solvers.budget import Budget
from railpipe.solvers.methods import ROUNDING, solve_problem
from railpipe.solvers.solution import Solution
from railpipe.solvers.warming import load_kernels
from railpipe.verifier import objective_s

_LEAST_WEIGHT = 0.01  # Under this, a second's cost would be lost among the searches' allowances for rounding.


def solve_timetable(
    railway: Railway,
    settings: TimetableSettings,
    *,
    seed: int = 0,
    cores: int = 1,
    start: Timetable | None = None,
    prove: bool = True,
    target: float | None = None,
    tell: bool = False,
) -> Solution:
    """Timetable the railway's trains. Compiling or loading the kernels does not count against the time limit.

    `start` is a hint, whose orders are kept where they can be: it may lack trains, have conflicts or come from another
    network. Without `prove`, `auto` only searches. The solve ends as soon as the objective is at most `target`. With
    `tell` it reports its progress.
    """
    if settings.objective == "cost":
        raise ValueError("The objective `cost` needs running times to be chosen too: use railpipe.pacing.")
    if not railway.trains:
        return Solution(settings.method, "optimal", {}, 0.0, 0.0)
    started, method = time.perf_counter(), "annealing" if settings.method == "auto" and not prove else settings.method
    railway = railway.at_fixed_speeds() if settings.fixed_speeds else railway
    scale = 1.0 if settings.objective == "makespan" else _scale_of_weights(railway)
    problem = compile_railway(_scaled(railway, scale), settings.objective)
    started += load_kernels(method, not problem.earliest_is_best, problem.makespan)
    budget = Budget.of(settings.time_limit_s - (time.perf_counter() - started), settings.iterations, seed, cores)
    hint, name = start and with_station_tracks(railway, start), settings.objective * (tell and scale == 1)
    timetable, bound, loading_s = solve_problem(problem, method, budget, hint, (target or 0.0) * scale, name)
    solution = _judge(railway, settings.objective, timetable, bound, scale)
    return replace(solution, method=settings.method, seconds=time.perf_counter() - started - loading_s)


def _scale_of_weights(railway: Railway) -> float:
    weights = [train.weight for train in railway.trains] + [link.weight for link in railway.links]
    least = min(filter(None, weights), default=1)
    return 10.0 ** math.ceil(-math.log10(least)) if least < _LEAST_WEIGHT else 1.0


def _scaled(railway: Railway, scale: float) -> Railway:
    if scale == 1:
        return railway
    routes = ([replace(route, weight=train.weight * scale) for route in train.routes] for train in railway.trains)
    trains = tuple(replace(main, alternatives=tuple(others)) for main, *others in routes)
    return replace(railway, trains=trains, links=tuple(replace(k, weight=k.weight * scale) for k in railway.links))


def _judge(railway: Railway, objective: str, timetable: Timetable | None, bound: float, scale: float) -> Solution:
    bound, rounding = float(bound) / scale, ROUNDING / scale
    if timetable is not None:
        value = float(objective_s(railway, timetable, objective))
        if bound > value + rounding:
            return Solution("", "feasible", timetable, value, note="A bound was dropped, as this timetable beats it.")
        optimal = value <= bound + rounding
        return Solution("", "optimal" if optimal else "feasible", timetable, value, value if optimal else bound)
    if bound < math.inf:
        return Solution("", "unknown", bound=bound)
    return Solution("", "infeasible", note="The trains do not all fit into one cycle." if railway.cycle_s else "")
