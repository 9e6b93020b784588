"""The numbers that steer the search.

None is in seconds. Times are in strides, a stride being about how long a train holds a track, and costs are in what a
stride's delay costs an average train. So they carry over from a tramway to a freight corridor.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from railpipe.solvers.flat.arrays import FlatProblem
from railpipe.solvers.moves.neighbours import MOST_FREED, Mix
from railpipe.solvers.moves.state import Repairer


@dataclass(frozen=True, slots=True)
class Tuning:
    # Rounds.
    first_work: int = 15_000  # For each train, in the first round.
    growth: float = 1.5
    most_work: int = 2_000_000  # For each train. Longer rounds gain little, so breeding takes over from here.
    hot: tuple[float, ...] = (0.25, 0.6, 1.5)  # Each round that anneals the best starts from one of these.
    cold: float = 0.05
    rolling_temperature: float = 0.12
    rolling_trains: int = 6  # The newest trains, from which moves start while the trains are being added.
    crowd: int = 16  # As many, in a roll for the stock.

    # The chance of each kind of move.
    critical: float = 0.1  # Following a wait back to the wait that caused it, again and again.
    reinsertion: float = 0.08
    yielding: float = 0.5  # Of reinsertions: the trains put back yield to all others.
    rerouting: float = 0.3  # Of other moves at a wait, where there is a way round.
    reversal: float = 0.9  # Of those left. The rest only free the trains.
    route_moves: float = 0.2
    straightening: float = 0.7  # Of route moves: the quickest way, not just another.

    wandering: float = 0.03  # Of all moves, where there are routes to choose: they are chosen on a whim.
    # How far a move reaches.
    company: float = 0.55  # The chance of freeing one more train, again and again.
    before: float = 6
    after: float = 24
    beyond: float = 12  # Past the freed time, trains are let off only after the first repair...
    allowance: float = 0.5  # ...which may cost this much more for it.

    # How a repair chooses.
    dead_ends: int = 3
    noise: float = 1.0
    trying: float = 0.5  # The chance that cures are ranked by making them.
    loyalty: float = 1.0
    free_loyalty: float = 0.0

    # The price of a makespan.
    ramp: float = 2.0
    tie_break: float = 0.02

    def mix(self, repairer: Repairer) -> Mix:
        chances = "critical", "reinsertion", "yielding", "rerouting", "straightening", "reversal", "company", "trying"
        return Mix(
            **{name: getattr(self, name) for name in (*chances, "noise")},
            **{name: int(getattr(self, name) * repairer.stride) for name in ("before", "after", "beyond")},
            wandering=self.wandering * repairer.avoidable.any(),
            allowance=self.allowance * repairer.second * repairer.stride,
            group=np.zeros(MOST_FREED, np.int64),
            not_before=np.zeros(repairer.graph.problem.events, np.int64),
        )


FOR_DELAY = Tuning()
# Where routes fork at every other step, as in dispatching, a good move needs more changes of track to go with it.
FOR_ROUTES = Tuning(dead_ends=6, route_moves=0.4, noise=2.0)
# Which of two trains stands at a meet is a matter of a minute or two, and only a colder search tells those apart.
FOR_STOPS = Tuning(
    hot=(0.08, 0.2, 0.5), cold=0.015, rolling_temperature=0.05, allowance=0.15, trying=0.9, company=0.4, dead_ends=6
)
# On a saturated line every wait is passed on to the end, so moves keep to the present order and follow critical paths.
FOR_MAKESPAN = Tuning(
    critical=0.4, reinsertion=0.3, after=12, beyond=0, allowance=0, trying=0, loyalty=10, free_loyalty=1, hot=(0.3, 0.8)
)
_MANY_FORKS = 0.15  # Of the events.


def tuning_for(problem: FlatProblem) -> Tuning:
    if problem.makespan:
        return FOR_MAKESPAN
    if problem.has_stops:
        return FOR_STOPS
    return FOR_ROUTES if (np.diff(problem.first_successor) > 1).sum() > _MANY_FORKS * problem.events else FOR_DELAY
