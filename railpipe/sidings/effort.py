"""How much work a part of the stage may do: a time, or a number of layouts."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeVar

from railpipe.network.railway import Timetable
from railpipe.orders.reorder import reordered
from railpipe.sidings.line import Line
from railpipe.sidings.plan import Plan
from railpipe.sidings.room import Layout
from railpipe.study.settings.timetable import TimetableSettings
from railpipe.timetable.solve import solve_timetable

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Effort:
    seconds: float
    layouts: float | None  # In place of the seconds.
    seed: int
    cores: int

    def share(self, part: float) -> Effort:
        return replace(self, seconds=part * self.seconds, layouts=self.layouts and part * self.layouts)

    def trials(self) -> Iterator[int]:
        """Counts until the effort is spent."""
        deadline = time.perf_counter() + self.seconds
        for trial in count():
            if trial >= self.layouts if self.layouts else time.perf_counter() >= deadline:
                return
            yield trial

    def on_each(self, items: Sequence[Item], work: Callable[[Item, Effort], Result]) -> list[Result]:
        """In equal parts, side by side. Each has one core and a seed of its own."""
        if not items:
            return []
        turns = -(-len(items) // self.cores)
        each = Effort(self.seconds / turns, self.layouts and self.layouts / len(items), 0, 1)
        efforts = [replace(each, seed=(self.seed * 1009 + k + 1) % 2**31) for k in range(len(items))]
        with ThreadPoolExecutor(self.cores) as pool:
            return list(pool.map(work, items, efforts))

    def timetabled(self, line: Line, layout: Layout, start: Timetable | None) -> Plan | None:
        """The engine's best, with all of this effort."""
        railway = line.railway(layout)
        if self.layouts:
            timetable = reordered(railway, start, self.seed, line.objective, max(1, round(self.layouts)))
        else:
            settings = TimetableSettings(objective=line.objective, time_limit_s=self.seconds)
            timetable = solve_timetable(railway, settings, seed=self.seed, cores=self.cores, start=start).timetable
        return None if timetable is None else Plan(line, layout, railway, timetable)
