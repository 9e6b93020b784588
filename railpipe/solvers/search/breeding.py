"""Breed schedules, for when annealing has stopped paying.

Where trains are long under way, the rounds end in valleys that no move leaves, and no group of trains can be merged
alone. So a stock of fresh schedules is made. Each child of it is then annealed briefly before it is judged.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from itertools import count
from random import Random

import numpy as np

from railpipe.solvers.flat.arrays import NONE
from railpipe.solvers.flat.assemble import Schedule
from railpipe.solvers.search import construct
from railpipe.solvers.search.rounds import Rounds, WorkLeft
from railpipe.solvers.search.stock import Stock, after_time, crossed, distance, far_apart, of_trains

STOCK = 10
FOUNDING_SHARE = 0.03  # Of the work that a search has left, for each of the stock's first members.
CHILD_WORK = 200_000  # For each train.
CUTS = 4  # Of two parents. The cheapest is annealed.
NEAR = 0.2  # The share of events in which two kinds differ. It falls to 0 by the end.
ALIKE = 0.02  # A cut that is this near a parent has nothing new.
HOPELESS = 5.0  # So much dearer than both parents after a first repair, and a child gets no more work.


class Breeder:
    def __init__(self, rounds: Rounds, stock: Stock, order: Sequence[int], random: Random) -> None:
        self._rounds, self._stock, self._order, self._random = rounds, stock, list(order), random
        self._problem, self._tuning, self._stride = rounds.problem, rounds.tuning, rounds.repairer.stride

    def steps(self, work_left: WorkLeft) -> Iterator[None]:
        """It never ends. `work_left` may rise, as when a search is given more time."""
        least, most = self._tuning.most_work * self._problem.trains, 0.0
        if not self._stock.members and (best := self._rounds.found).schedule:
            self._stock.add((best.objective, best.schedule))
        for turn in count():
            most = max(most, left := min(max(work_left(), 1), 1000 * least))
            if len(self._stock.members) < 2 or (len(self._stock.members) < STOCK and left > most / 2):
                yield from self._found_one(max(least, FOUNDING_SHARE * most), rolls=turn % 2 == 0)
            else:
                yield from self._breed_one(left / most)

    def _found_one(self, work: float, rolls: bool) -> Iterator[None]:
        rounds, (_, warm, hot), work_left = self._rounds, self._tuning.hot, self._rounds.allowed(work)
        if rolls:
            for is_placed in rounds.roll(self._order, lambda: work_left() - 0.3 * work, warm, self._tuning.crowd):
                yield
                if not is_placed:
                    return
        elif construct.build(rounds.repairer, self._order) != NONE:
            yield
            return
        rounds.keep_graph()
        yield from rounds.improve(self._order, work_left, warm if rolls else hot)
        self._stock.add((rounds.walk.best_objective, rounds.walks_best()))

    def _breed_one(self, share_left: float) -> Iterator[None]:
        """Towards the end only the best are parents, and children are cooled further, for the last few seconds."""
        rounds, work, cold = self._rounds, CHILD_WORK * self._problem.trains, self._tuning.cold
        first, second = self._random.sample(self._stock.members[: 2 + int(2 * STOCK * share_left)], 2)
        if self._random.random() < 0.5:
            second = first
            rounds.load(first[1])
            yield from rounds.favour(self._late_train(first[1]), rounds.allowed(0.3 * work))
        elif not (yield from self._cross(first[1], second[1])):
            return
        child = rounds.on_graph()
        moved = far_apart(child, first[1], self._stride) & far_apart(child, second[1], self._stride)
        disturbed = np.unique(self._problem.train[moved]).tolist() or self._order
        rounds.keep_graph()
        yield from rounds.improve(disturbed, rounds.allowed(0.3 * work), 2 * cold)
        if rounds.walk.best_objective < max(first[0], second[0]) + HOPELESS * rounds.cost_unit:
            yield from rounds.improve(self._order, rounds.allowed(work), 2 * cold, cold * (0.02 + 0.3 * share_left))
        self._stock.offer((rounds.walk.best_objective, rounds.walks_best()), self._stride, NEAR * share_left)

    def _late_train(self, schedule: Schedule) -> int:
        """The more it costs, the likelier."""
        problem, event = self._problem, self._rounds.repairer.charged
        late = (schedule.time[event] >> problem.tick_bits) - problem.due
        costs = schedule.active[event] * (late >= 0) * (problem.step + problem.weight * late)
        by_train = np.bincount(problem.train[event], costs, problem.trains) + 0.1 * self._rounds.cost_unit
        return self._random.choices(range(problem.trains), by_train.tolist())[0]

    def _cross(self, first: Schedule, second: Schedule) -> Generator[None, None, bool]:
        """Put on the graph the first up to some time, or some train, and then the second. False if none was found."""
        rounds, problem, random, children = self._rounds, self._problem, self._random, []
        times, by_time = first.time[first.active > 0], random.random() < 0.5
        for _ in range(CUTS):
            if by_time:
                hint = crossed(first, second, after_time(problem, first, second, times[random.randrange(len(times))]))
            else:
                hint = crossed(first, second, of_trains(problem, self._order[random.randrange(problem.trains) :]))
            rounds.repairer.work += 10 * problem.events
            is_new = min(distance(hint, parent, self._stride) for parent in (first, second)) > ALIKE
            if is_new and construct.build(rounds.repairer, self._order, hint) == NONE:
                rounds.keep_graph()
                children.append((rounds.walk.best_objective, rounds.on_graph()))
            yield
        if children:
            rounds.load(min(children, key=lambda child: child[0])[1])
        return bool(children)
