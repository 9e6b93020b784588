"""Which search and which prover take a compiled problem.

Where the earliest times are the best, the search that moves trains finds timetables and the tree proves. Everything
else goes to the learning search, which also settles whether there is a timetable at all when the other finds none.
It is imported only when it is needed, since idle cores compile every kernel that has been imported.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from railpipe.model.problem import NEVER_S, Problem
from railpipe.model.railway import Timetable
from railpipe.model.railway.station_tracks import with_station_tracks
from railpipe.solvers.budget import Budget
from railpipe.solvers.exact.alongside import Race
from railpipe.solvers.exact.dolls import Dolls
from railpipe.solvers.exact.prover import Prover, cost_alone
from railpipe.solvers.exact.routes import MakeProver, over_all_routes
from railpipe.solvers.fitting import finished_timetable
from railpipe.solvers.flat.flattened import Flattened
from railpipe.solvers.layout.laying_out import LaidOut
from railpipe.solvers.normal_tracks import on_normal_tracks
from railpipe.solvers.search.team import SearchTeam
from railpipe.solvers.warming import SEARCHES, load_kernels
from railpipe.verifier import find_conflicts

ROUNDING = 1e-6
_OPENING = 0.1  # Of the budget, in which the search must find a timetable before it gets help.


class Answer(NamedTuple):
    timetable: Timetable | None
    bound: float  # Infinite if there is proven to be no timetable.
    loading_s: float = 0.0  # Spent on kernels that turned out to be needed, and added to the budget.


def solve_problem(
    problem: Problem, method: str, budget: Budget, start: Timetable | None = None, target: float = 0.0, name: str = ""
) -> Answer:
    """The method's kernels must be loaded. With the objective's `name`, progress is told."""
    if not all(any(all(hold.options for hold in j.course.holds) for j in routes) for routes in problem.journeys):
        return Answer(None, math.inf)
    solve = _by_moving_trains if problem.earliest_is_best else _by_learning
    bound = cost_alone(problem)
    race = partial(Race, trains=len(problem.journeys), target=max(bound, target) + ROUNDING, objective=name)
    answer = solve(problem, method, budget, start, race)
    timetable = answer.timetable and on_normal_tracks(problem, answer.timetable)
    return answer._replace(timetable=timetable, bound=max(bound, answer.bound))


def _by_moving_trains(
    problem: Problem, method: str, budget: Budget, start: Timetable | None, race: Callable[..., Race]
) -> Answer:
    started, flat, loading_s = time.perf_counter(), Flattened(problem), 0.0
    # Turning the result back into a timetable takes about as long as flattening did.
    budget = replace(budget, deadline=budget.deadline - (time.perf_counter() - started))
    budget = replace(budget, cores=1) if method == "insertion" else budget

    def team_from(hint: Timetable | None) -> SearchTeam:
        search = method if method in SEARCHES else "annealing"
        return SearchTeam(flat.arrays, budget.seed, flat.schedule(hint) if hint else None, search)

    team, fallback = team_from(start), None
    if method not in SEARCHES and _may_have_no_timetable(problem) and not team.find_any(budget.part(_OPENING)):
        loading_s = load_kernels(method, learning=True)
        budget = replace(budget, deadline=budget.deadline + loading_s)
        fallback, is_settled = _any_timetable_beside(problem, team, budget)
        if fallback is None and team.objective == math.inf:
            return Answer(None, math.inf if is_settled else 0.0, loading_s)
        team = team_from(with_station_tracks(problem.railway, fallback or flat.timetable(team.found.schedule)))  # type: ignore[arg-type]

    def found() -> Timetable | None:
        return flat.timetable(schedule) if (schedule := team.found.schedule) else fallback

    prover = _raced(race(team, partial(_prover, problem, method, budget, found, _tree)), method, budget)
    if prover and prover.timetable and prover.objective < team.objective - ROUNDING:
        return Answer(_finished_if_no_later(flat, prover.timetable), prover.bound, loading_s)
    timetable = finished_timetable(flat, team.found.schedule) if team.found.schedule else fallback
    return Answer(timetable, prover.bound if prover else 0.0, loading_s)


def _by_learning(
    problem: Problem, method: str, budget: Budget, start: Timetable | None, race: Callable[..., Race]
) -> Answer:
    from railpipe.solvers.learning.prover import LearningProver
    from railpipe.solvers.learning.team import LearningTeam

    team = LearningTeam(LaidOut(problem), budget.seed, start, improves=method != "insertion")
    prover = _raced(
        race(team, partial(_prover, problem, method, budget, team.timetable, LearningProver)), method, budget
    )
    bound = prover.bound if prover else 0.0
    if prover and prover.timetable and prover.objective < team.objective - ROUNDING:
        return Answer(prover.timetable, bound)
    is_hopeless = team.refuted and all(len(routes) == 1 for routes in problem.journeys)
    return Answer(team.timetable(), math.inf if is_hopeless else bound)


def _raced(race: Race, method: str, budget: Budget) -> Prover | None:
    if method in SEARCHES:
        race.search(budget)
        return None
    return race.search_and_prove(budget) if method == "auto" else race.prove_after_opening(budget)


def _prover(
    problem: Problem, method: str, budget: Budget, found: Callable[[], Timetable | None], own: MakeProver
) -> Prover:
    if method != "scip":
        return over_all_routes(problem, own)
    from railpipe.solvers.exact.lazy_scip import LazyScip

    start = (timetable := found()) and with_station_tracks(problem.railway, timetable)
    return over_all_routes(problem, partial(LazyScip, start=start, deadline=budget.deadline))


def _tree(laid_out: LaidOut) -> Prover:
    if not laid_out.problem.makespan:
        return Dolls.of(laid_out)
    from railpipe.solvers.exact.makespan import MakespanProver

    return MakespanProver(laid_out)


def _may_have_no_timetable(problem: Problem) -> bool:
    latest = (min(journey.latest_s) for routes in problem.journeys for journey in routes)
    return bool(problem.cycle_s or problem.ties) or min(latest) < NEVER_S


def _any_timetable_beside(problem: Problem, team: SearchTeam, budget: Budget) -> tuple[Timetable | None, bool]:
    """The other cores go on searching meanwhile."""
    from railpipe.solvers.learning.feasibility import any_timetable

    helpers = 0 if budget.iterations else budget.cores - 1
    with ThreadPoolExecutor(max(1, helpers)) as pool:
        helping = [pool.submit(team.find_any, budget) for _ in range(helpers)]
        try:
            return any_timetable(problem, budget, lambda: team.objective < math.inf)
        finally:
            team.stop()
            for helper in helping:
                helper.result()


def _finished_if_no_later(flat: Flattened, timetable: Timetable) -> Timetable:
    """The search's rule at signals is a second stricter beside three tracks, so it may not take a prover's times."""
    railway = flat.problem.railway
    finished = finished_timetable(flat, flat.schedule(with_station_tracks(railway, timetable)))
    on_time = len(finished) == len(timetable) and all(
        run.arrival_s[-1] <= timetable[name].arrival_s[-1] for name, run in finished.items()
    )
    return finished if on_time and not find_conflicts(railway, finished) else timetable
