"""Run a prover alongside the search, so that a proof ends the search and the search's timetables prune the proof."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice

from railpipe.network.railway import Railway, Timetable
from railpipe.timetable.exact.dolls import Dolls
from railpipe.timetable.exact.prover import Prover
from railpipe.timetable.exact.routes import over_all_routes
from railpipe.timetable.team import Team

_WARM_START_SHARE = 0.1  # Of the limit, for the search that an exact method starts from.
_WARM_START_S_A_TRAIN = 0.01  # Or this much, if it is less.
_ITERATIONS_A_STEP = 200  # About as long as a step of a prover takes.
_LEAST_STEPS = 20  # However few the iterations: enough to settle a small study.
_MANY_TRAINS = 200


@dataclass(frozen=True, slots=True)
class Limit:
    """A time or, where the result must repeat, a number of iterations."""

    deadline: float  # By `time.perf_counter`. Infinite with iterations.
    iterations: int | None
    target: float  # An objective that is good enough.

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def part(self, share: float) -> Limit:
        iterations = self.iterations and math.ceil(share * self.iterations)
        return Limit(time.perf_counter() + share * self.seconds_left, iterations, self.target)


def search(team: Team, limit: Limit, cores: int) -> None:
    team.run(cores, limit.seconds_left, limit.iterations, limit.target)


def search_and_prove(team: Team, railway: Railway, objective: str, limit: Limit, cores: int) -> Prover:
    """Every core searches, but for the first part of the time one of them tries for a proof."""
    helpers = cores - 1 if limit.iterations is None else 0
    with ThreadPoolExecutor(max(1, helpers)) as pool:
        try:
            helping = [pool.submit(team.work, limit.seconds_left, None, limit.target) for _ in range(helpers)]
            prover = over_all_routes(railway, objective, lambda routed: Dolls(routed, objective))
            share = _share_for_proof(limit, len(railway.trains))
            # On one core the two take turns, so that neither waits for the other to give up.
            turns = limit.part(min(1.0, share * max(2, helpers + 1)))
            spent = _prove(prover, team, turns, 0 if helpers else _ITERATIONS_A_STEP)
            out_of_time = limit.seconds_left <= 0 and team.members
            if not (prover.settled or prover.ceiling <= limit.target or out_of_time):
                target = max(limit.target, prover.bound + prover.grain / 2)
                team.work(limit.seconds_left, limit.iterations and max(1, limit.iterations - spent), target)
        finally:
            team.stop()
        for helper in helping:
            helper.result()
    return prover


def start_exact_method(team: Team, limit: Limit, cores: int) -> None:
    """A good timetable prunes the tree and narrows SCIP's windows, and stands if they find no better."""
    share = min(_WARM_START_SHARE, _WARM_START_S_A_TRAIN * team.problem.trains / max(limit.seconds_left, 1e-3))
    search(team, limit.part(_WARM_START_SHARE if limit.iterations else share), cores)


def prove_alone(
    method: str, team: Team, railway: Railway, objective: str, start: Timetable | None, limit: Limit
) -> Prover:
    def make_prover(routed: Railway) -> Prover:
        if method == "branch_and_bound":
            return Dolls(routed, objective)
        from railpipe.timetable.exact.lazy_scip import LazyScip

        return LazyScip(routed, objective, start, limit.deadline)

    prover = over_all_routes(railway, objective, make_prover)
    _prove(prover, team, limit, 0)
    return prover


def _share_for_proof(limit: Limit, trains: int) -> float:
    """Of all the cores' time. The search needs most of a short limit, or of any limit on a long timetable."""
    seconds = 10 if limit.iterations else limit.seconds_left
    return min(0.5, 0.15 + seconds / 170) * min(1.0, max(0.25, _MANY_TRAINS / max(1, trains)))


def _prove(prover: Prover, team: Team, limit: Limit, iterations_between: int) -> int:
    """Returns the iterations that the search had between the steps."""
    most_steps = limit.iterations and max(_LEAST_STEPS, limit.iterations // (_ITERATIONS_A_STEP + iterations_between))
    steps, spent = islice(prover.steps(), most_steps), 0
    while True:
        if iterations_between and (limit.iterations is None or spent < limit.iterations):
            team.work(limit.seconds_left, iterations_between, limit.target)
            spent += iterations_between
        prover.ceiling = min(prover.ceiling, team.found.objective)
        if prover.settled or prover.ceiling <= limit.target or limit.seconds_left <= 0 or next(steps, True):
            return spent
