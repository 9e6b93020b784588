"""A proven upper bound on the whole trains that fit: the most that every place's load allows, by SCIP."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pyscipopt import Model, quicksum

from railpipe.model.problem import Journey, Problem
from railpipe.solvers.scip import scip_model
from railpipe.stages.capacity.bounds.loads import Load, loads_on
from railpipe.stages.capacity.bounds.passages import passages_by_place
from railpipe.stages.capacity.kinds import WHOLE_WITHIN, Kind

MOST_TRAINS = 1_000_000  # Stands in for no limit, where no section sets one.
_NODES = 300  # Where this does not finish the proof, the bound is a little looser.
_GAP = 0.015  # With free shares, the last per cent of the proof takes most of the time.


class Bound(NamedTuple):
    trains: int
    counts: tuple[int, ...]  # By kind: the most traffic found that the loads allow. A search aims for it.
    most: tuple[int, ...]  # By kind: no timetable has more.
    burden: tuple[float, ...]  # By kind: how much one train takes of the sections that are nearly full.


def upper_bound(problem: Problem, kinds: Sequence[Kind], others: Sequence[Journey] = ()) -> Bound:
    return LoadModel(problem, kinds, others).bound()


class LoadModel:
    """The trains of each kind in the period, or in the problem's cycle. `others` run as well, and are not counted."""

    def __init__(self, problem: Problem, kinds: Sequence[Kind], others: Sequence[Journey] = ()) -> None:
        journeys, self._once = [routes[0] for routes in problem.journeys[: len(kinds)]], (1,) * len(others)
        self._kinds, self._period_s = kinds, problem.cycle_s or problem.railway.period_s
        self._loads = [
            load.in_a_cycle() if problem.cycle_s else load
            for (kind, _), passages in passages_by_place(problem, [*journeys, *others]).items()
            for load in loads_on(problem, passages)
            if kind == "track" or any(pace.seconds > 1 for pace in load.paces)
        ]
        self._most = tuple(n * _can_run(problem, journey) for n, journey in zip(self._rough(), journeys, strict=True))
        self.model = scip_model()
        self.model.setParams({"limits/nodes": _NODES, "limits/gap": _GAP if any(kind.group for kind in kinds) else 0})
        self.counts, self._spare_s = [self.model.addVar(vtype="I", ub=n) for n in self._most], self.model.addVar(ub=0)
        keep_the_mix(self.model, kinds, self.counts)
        for load in self._loads:
            self._tracks_have_the_time(load)

    def bound(self) -> Bound:
        found, most = self._best(quicksum(self.counts))
        counts = found or (0,) * len(self._kinds)
        return Bound(min(sum(self._most), math.floor(most + 1e-6)), counts, self._most, self._burdens(counts))

    def lightest(self, trains: int, likings: Sequence[float]) -> tuple[int, ...] | None:
        """The counts with this total that leave the fullest place the most time, if any are found.

        A train of each kind is worth its liking, as a share of the time that there is for a train.
        """
        total = self.model.addCons(quicksum(self.counts) == trains)
        self.model.chgVarUb(self._spare_s, self._period_s)
        liked = quicksum(liking * count for liking, count in zip(likings, self.counts, strict=True))
        found, _ = self._best(self._spare_s + self._period_s / trains * liked)
        self.model.delCons(total)
        return found

    def limit(self, paces_s: Mapping[int, float], available_s: float) -> None:
        """Trains of these kinds take so long each of some place's time."""
        self.model.addCons(quicksum(pace_s * self.counts[kind] for kind, pace_s in paces_s.items()) <= available_s)

    def rule_out(self, counts: Sequence[int]) -> None:
        """These cannot all run, so some kind has fewer."""
        fewer = [self.model.addVar(vtype="B") for _ in counts]
        for count, too_many, most, has_fewer in zip(self.counts, counts, self._most, fewer, strict=True):
            self.model.addCons(count <= most - (most - too_many + 1) * has_fewer)
        self.model.addCons(quicksum(fewer) >= 1)

    def _best(self, objective: Any) -> tuple[tuple[int, ...] | None, float]:
        model = self.model
        model.setObjective(objective, "maximize")
        model.optimizeNogil()
        found = tuple(round(model.getVal(count)) for count in self.counts) if model.getNSols() else None
        most = max(0.0, model.getDualbound())
        model.freeTransform()
        return found, most

    def _available_s(self, load: Load) -> int:
        return load.tracks * max(0, self._period_s - load.overhead_s)

    def _rough(self) -> list[int]:
        """A limit for each kind, from the most trains that its group could run with the railway to itself."""
        totals: dict[int, float] = defaultdict(lambda: MOST_TRAINS)
        for load in (load for load in self._loads if not load.saving_s):
            mean_s, rounding_s = defaultdict[int, float](float), defaultdict[int, float](float)
            for pace in (pace for pace in load.paces if pace.passage.owner < len(self._kinds)):
                kind = self._kinds[pace.passage.owner]
                mean_s[kind.group] += len(kind.rows) * kind.share * pace.seconds
                rounding_s[kind.group] += len(kind.rows) * pace.seconds
            for group in (group for group, seconds in mean_s.items() if seconds):
                totals[group] = min(totals[group], (self._available_s(load) + rounding_s[group]) / mean_s[group])
        return [kind.most(int(totals[kind.group])) for kind in self._kinds]

    def _tracks_have_the_time(self, load: Load) -> None:
        model, counts, most = self.model, list[Any]([*self.counts, *self._once]), self._most + self._once
        taken_s = quicksum(pace.seconds * counts[pace.passage.owner] for pace in load.paces)
        ways = [[pace.passage.owner for pace in load.paces if pace.heading == way] for way in (1, -1)]
        if load.saving_s:
            pairs = model.addVar()
            for owners in ways:
                model.addCons(pairs <= quicksum(counts[owner] for owner in owners))
            taken_s -= load.saving_s * pairs
        if load.both_ways_s:
            used = [model.addVar(vtype="B") for _ in ways]
            for owners, way_is_used in zip(ways, used, strict=True):
                model.addCons(quicksum(counts[k] for k in owners) <= sum(most[k] for k in owners) * way_is_used)
            taken_s += load.both_ways_s * (quicksum(used) - 1)
        model.addCons(taken_s + load.tracks * self._spare_s <= self._available_s(load))

    def _burdens(self, of_kinds: tuple[int, ...]) -> tuple[float, ...]:
        counts, burdens = of_kinds + self._once, [0.0] * (len(of_kinds) + len(self._once))
        for load in self._loads:
            taken_s = sum(pace.seconds * counts[pace.passage.owner] for pace in load.paces)
            for pace in load.paces:
                burdens[pace.passage.owner] += (
                    pace.seconds / load.tracks * (taken_s / load.tracks / self._period_s) ** 8
                )
        return tuple(burdens[: len(of_kinds)])


def _can_run(problem: Problem, journey: Journey) -> bool:
    in_time = bool(problem.cycle_s) or journey.times_alone()[-1] <= problem.railway.period_s
    return in_time and all(hold.options for hold in journey.course.holds)


def keep_the_mix(model: Model, kinds: Sequence[Kind], counts: Sequence[Any]) -> None:
    """Each row runs its share of its group's trains, rounded down or up."""
    totals = {group: model.addVar(vtype="I") for group in sorted({kind.group for kind in kinds})}
    for group, total in totals.items():
        model.addCons(total == quicksum(n for kind, n in zip(kinds, counts, strict=True) if kind.group == group))
    roundings = {}
    for kind, count in zip(kinds, counts, strict=True):
        if (key := (kind.group, kind.share)) not in roundings:
            down, up = roundings[key] = model.addVar(vtype="I"), model.addVar(vtype="I")
            model.addCons(down >= kind.share * totals[kind.group] - 1 + WHOLE_WITHIN)
            model.addCons(up <= kind.share * totals[kind.group] + 1 - WHOLE_WITHIN)
        down, up = roundings[key]
        model.addCons(count >= len(kind.rows) * down)
        model.addCons(count <= len(kind.rows) * up)
