"""Several searches on threads of their own, which merge each other's best schedules after every round."""

from __future__ import annotations

import threading

from railpipe.solvers.budget import Budget
from railpipe.solvers.flat.arrays import FlatProblem
from railpipe.solvers.flat.assemble import Schedule
from railpipe.solvers.search.course import Search
from railpipe.solvers.search.rounds import Found
from railpipe.solvers.teams import Team

_ANY_OBJECTIVE = 1e300


class SearchTeam(Team):
    def __init__(
        self, problem: FlatProblem, seed: int = 0, start: Schedule | None = None, method: str = "annealing"
    ) -> None:
        self.problem, self.seed, self.start, self.method = problem, seed, start, method
        self.members: list[Search] = []
        self._idle: list[Search] = []
        self._lock = threading.Lock()
        self._stopped = False

    @property
    def found(self) -> Found:
        return min((member.found for member in self.members), key=lambda found: found.objective, default=Found())

    @property
    def objective(self) -> float:
        return self.found.objective

    def work(self, budget: Budget, target: float = 0.0) -> None:
        member = self._lend(budget, target)
        if member.finished or member.found.objective <= target:
            self.stop()

    def find_any(self, budget: Budget) -> bool:
        """Work only until there is a schedule."""
        return self._lend(budget, _ANY_OBJECTIVE).found.schedule is not None

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for member in self.members:
                member.stop()

    def _lend(self, budget: Budget, target: float) -> Search:
        member = self._take_member()
        member.run(budget.iterations, budget.seconds_left, target)
        self._idle.append(member)
        return member

    def _take_member(self) -> Search:
        with self._lock:
            if self._idle:
                return self._idle.pop()
            seed = self.seed + (len(self.members) << 32)
            member = Search(self.problem, seed, self.found.schedule or self.start, self.method)
            member.partners, member.finished = self.members, self._stopped
            self.members.append(member)
            member.stock = self.members[0].stock
            return member
