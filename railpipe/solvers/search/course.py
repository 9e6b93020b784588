"""A resumable search: run a slice of it, and read its best schedule.

After a first schedule, two kinds of round take turns and grow longer. One starts afresh and rolls through the day; the
other anneals the best so far. The better parts of each are merged into the best. Once longer rounds stop paying,
schedules are bred. Effort is counted in work done, so under an iteration limit a seed always takes the same course.
"""

from __future__ import annotations

import math
import time
from collections import ChainMap
from collections.abc import Generator, Iterator, Sequence
from functools import cache
from itertools import pairwise
from random import Random

from railpipe.model.problem import Resource
from railpipe.solvers.flat.arrays import NONE, FlatProblem
from railpipe.solvers.flat.assemble import Charge, Event, Schedule, Use, assemble_problem
from railpipe.solvers.search import construct, train_order
from railpipe.solvers.search.breeding import Breeder
from railpipe.solvers.search.rounds import ROUNDING, Found, Rounds, WorkLeft
from railpipe.solvers.search.stock import Stock
from railpipe.solvers.search.stretches import join, most_under_way, stretches
from railpipe.solvers.search.tuning import tuning_for

WORK_PER_ITERATION = 2_000  # About one move on a day's timetable.
PLAIN_TRIES = 20  # At a first schedule. After these, every other try takes routes at random.
ROLLING_SHARE = 0.88  # Of a fresh round. The rest anneals the whole of what was rolled.
WINNING_SHARE = 0.995  # While starting afresh still beats the best by this much...
WINNING_GROWTH = 3.0  # ...much longer rounds pay.
TANGLED = 0.25  # Of the trains, under way at once. With fewer, merging finds parts that stand alone, and does better.
LAST_ROUND = 3.5  # With less than so many rounds' work left, one round takes it all.
LAST_LONG_ROUND = 10.0  # Sooner on a long timetable, where each roll replaces the one before and little of it is kept.


class Search:
    """`method` is `annealing`, `tabu` or `insertion`. `found` and `stop` may be used from any thread."""

    def __init__(
        self, problem: FlatProblem, seed: int = 0, start: Schedule | None = None, method: str = "annealing"
    ) -> None:
        self.problem, self.method = problem, method
        self.partners: Sequence[Search] = ()  # Searches on other threads, whose best is merged after each round.
        self.stock = Stock()  # Theirs too.
        self.finished = False  # It was stopped, or nothing more can come of it.
        self._tuning = tuning_for(problem)
        self._rounds = Rounds(problem, seed % 2**64, self._tuning)
        self._first_length = float(self._tuning.first_work * problem.trains)
        self.length = self._first_length  # The work of a round.
        self.rolled: dict[tuple[int, int], Schedule] = {}  # Its latest stretch, if the timetable is shared out.
        self._order = (train_order.by_section_load if method == "insertion" else train_order.by_departure)(problem)
        self._random = Random(seed)
        self._started = self._paused = time.perf_counter()
        self._limits = math.inf, math.inf  # The deadline of this run, and its last work.
        self._steps = self._course(start)

    @property
    def found(self) -> Found:
        return self._rounds.found

    def run(self, iterations: int | None = None, seconds: float | None = None, target: float | None = None) -> Found:
        """Go on until any limit is met. The first call always makes one attempt at a schedule."""
        self._started += time.perf_counter() - self._paused
        deadline = math.inf if seconds is None else time.perf_counter() + seconds
        self._limits = deadline, math.inf if iterations is None else self._work + iterations * WORK_PER_ITERATION
        self._rounds.target = max(0.0, target or 0.0) + ROUNDING
        while not self.finished:
            if next(self._steps, True) or self.found.objective <= ROUNDING:
                self.stop()
            if self.found.objective <= self._rounds.target or self._work_left() <= 0:
                break
        self._paused = time.perf_counter()
        return self.found

    def stop(self) -> None:
        self.finished = True

    def _course(self, start: Schedule | None) -> Iterator[None]:
        yield from self._find_first(start)
        if self.method == "insertion":
            return
        if self.problem.makespan:
            yield from self._try_fleets()
        if start is not None:
            yield from self._anneal_best()
        rolls = self.method == "annealing" and not self.problem.makespan
        longest = self._tuning.most_work * self.problem.trains
        while True:
            # A search that joins late goes straight to the rounds that its partners have reached.
            self.length = max([self.length, *(other.length for other in self.partners)])
            if rolls and self.length >= longest and self._is_tangled():
                self._merge(self.found)
                yield from Breeder(self._rounds, self.stock, self._order, self._random).steps(self._work_left)
            if rolls and (yield from self._start_afresh()):
                self.length *= WINNING_GROWTH
            else:
                yield from self._anneal_best()
                self.length = min(self.length * self._tuning.growth, longest)

    def _find_first(self, hint: Schedule | None) -> Iterator[None]:
        """Leaves an order in which all trains went in. A train that finds no way is tried sooner."""
        repairer, order, neh = self._rounds.repairer, self._order, self.method == "insertion"
        failures, wander = 0, False
        while (train := construct.build(repairer, order, hint, neh, wander)) != NONE:
            failures += 1
            wander = failures > PLAIN_TRIES and failures % 2 == 0
            repairer.work += WORK_PER_ITERATION
            place = order.index(train)
            order.insert(self._random.randint(0, place // 2), order.pop(place))
            yield
            known = [other.found.schedule for other in self.partners if other.found.schedule]
            hint = known[-1] if known else None
        self._rounds.keep_graph()
        yield

    def _try_fleets(self) -> Iterator[None]:
        """Moves cannot turn trains that alternate into trains that run in fleets, so each size is tried outright."""
        for order in train_order.in_fleets(self.problem):
            if construct.build(self._rounds.repairer, order) == NONE:
                self._rounds.keep_graph()
            yield
        self._merge(self.found)
        self._order = train_order.by_departure(self.problem, self._rounds.graph.time)

    def _start_afresh(self) -> Generator[None, None, bool]:
        """Gives whether the result beat the best so far by itself."""
        rounds, before = self._rounds, self.found
        assert before.schedule is not None
        is_long = stretches(self.problem, before.schedule, 1)[1] > 1
        work_left = self._allot(LAST_LONG_ROUND if is_long else LAST_ROUND)
        kept_back = (1 - ROLLING_SHARE) * work_left()
        if unsettled := (yield from self._roll(lambda: work_left() - kept_back)):
            rounds.keep_graph()
            yield from rounds.improve(unsettled, work_left, self._tuning.rolling_temperature)
        won = self.found.objective < WINNING_SHARE * before.objective
        self._merge(before)
        yield
        return won

    def _roll(self, work_left: WorkLeft) -> Generator[None, None, list[int]]:
        """Leaves a fresh schedule on the graph and gives the trains to anneal in it, or gives none if that failed."""
        rounds, order, best, team = self._rounds, self._order, self.found.schedule, list(self.partners) or [self]
        assert best is not None
        shares, room = stretches(self.problem, best, len(team))
        own = shares[team.index(self) % len(shares)]
        heat, newest = self._tuning.rolling_temperature, self._tuning.rolling_trains
        for is_placed in rounds.roll(order[own.since : own.until], work_left, heat, newest):
            if not is_placed:
                return []
            if min(room, len(self.partners)) > len(shares):  # A search has joined that can take some of these trains.
                return (yield from self._roll(work_left))
            yield
        if len(shares) == 1:
            return order
        self.rolled = {(own.first, own.end): rounds.on_graph()}
        latest = ChainMap(self.rolled, *(other.rolled for other in team))
        parts = [(share, latest.get((share.first, share.end), best)) for share in shares]
        if construct.build(rounds.repairer, order, join(self.problem, order, parts)) != NONE:
            return []
        return [train for left, right in pairwise(shares) for train in order[right.since : left.until]]

    def _is_tangled(self) -> bool:
        assert self.found.schedule is not None
        return most_under_way(self.problem, self.found.schedule) >= TANGLED * self.problem.trains

    def _anneal_best(self) -> Iterator[None]:
        before, hot = self.found, self._random.choice(self._tuning.hot)
        yield from self._rounds.improve(self._order, self._allot(), hot, tabu=self.method == "tabu")
        self._merge(before)
        yield

    def _merge(self, before: Found) -> None:
        self._rounds.merge([before, *(other.found for other in self.partners)])

    def _allot(self, last_round: float = LAST_ROUND) -> WorkLeft:
        """A round's work. If no longer round would fit after it, it takes nearly all that is left."""
        left = self._work_left()
        # A caller that runs it in small slices must not make every round small.
        if left < last_round * self.length and (self.length <= self._first_length or left > self._first_length / 2):
            limits = self._limits  # Those of this run. The round must not take all of the next one too.
            return lambda: self._work_until(*limits) - 0.03 * left
        return self._rounds.allowed(self.length)

    def _work_left(self) -> float:
        return self._work_until(*self._limits)

    def _work_until(self, deadline: float, last_work: float) -> float:
        """At the pace so far."""
        now = time.perf_counter()
        pace = (self._work + 1) / max(now - self._started, 1e-6)
        return min(last_work - self._work, pace * (deadline - now))

    @property
    def _work(self) -> int:
        return self._rounds.repairer.work


@cache
def load_kernels(method: str = "annealing") -> None:
    """Compile the method's kernels, or load them from the cache, so that this is not counted as solving time."""
    trains = [[Event((1,), (Use(0, 1, 0),), duration=2), Event((), charges=(Charge(0, 1.0),))]]
    Search(assemble_problem(trains * 2, [Resource("track", "")]), method=method).run(iterations=100)
