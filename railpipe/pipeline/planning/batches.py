"""Group tasks into jobs, since starting a job costs more than most tasks, and size each job.

A job that an earlier run finished stays as it is while any of its tasks is needed. Only the other tasks get new jobs.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from railpipe.input.study.settings.timetable import TimetableSettings
from railpipe.model.railway import Railway
from railpipe.pipeline.planning.job_names import job_name
from railpipe.pipeline.planning.tasks import Task
from railpipe.pipeline.stages import PREPARING, STAGES

_JOB_S = {False: 15, True: 60}  # The work aimed at in a job, without and with the engine, which is slower to load.
_MOST_JOBS = 500  # For one stage.
_FEW_SOLVES = 8  # Up to this many each get every core. More of them are quicker side by side, on one each.
_EVERY_CORE = 32  # Snakemake scales this down to the cores that it has.
_START_MB, _START_MIN = 1500, 10  # Libraries, and compiling the kernels on a first run.
_BRIEF_S = 1  # Less than it takes to import the libraries.
_DEFAULT_LIMIT_S = TimetableSettings().time_limit_s


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    tasks: Sequence[Task]
    finished: bool
    after: list[str]  # The batches whose results it reads.
    threads: int
    mem_mb: int
    runtime_min: int
    brief: bool

    @property
    def stage(self) -> str:
        return self.tasks[0].stage


def batch_tasks(tasks: Mapping[str, Task], railway: Railway, finished: Mapping[str, Sequence[str]]) -> list[Batch]:
    """`finished` has the keys of the results that each earlier job holds."""
    movements = sum(len(train.legs) for train in railway.trains) + sum(len(row.train.legs) for row in railway.mix)
    solves = Counter(task.stage for task in tasks.values() if _uses_cores(task))
    groups = _groups(tasks, movements, finished, solves)
    batch_of = {task.key: name for name, (group, _) in groups.items() for task in group}
    batches = []
    for name, (group, done) in groups.items():
        first = group[0]
        after = sorted({batch_of[key] for task in group for key in task.upstream.values()})
        threads = _EVERY_CORE if _uses_cores(first) and solves[first.stage] <= _FEW_SOLVES else 1
        runtime_min = _START_MIN + math.ceil(sum(_most_s(task, movements) for task in group) / 60)
        brief = STAGES[first.stage] in PREPARING and len(group) * _likely_s(first, movements) < _BRIEF_S
        batches.append(Batch(name, group, done, after, threads, _START_MB + movements // 50, runtime_min, brief))
    order = list(STAGES)
    return sorted(batches, key=lambda batch: order.index(batch.stage))


def _uses_cores(task: Task) -> bool:
    return bool(task.engine) or task.stage == "expansion"


def _groups(
    tasks: Mapping[str, Task], movements: int, finished: Mapping[str, Sequence[str]], solves: Counter[str]
) -> dict[str, tuple[Sequence[Task], bool]]:
    left, groups = dict(tasks), dict[str, tuple[Sequence[Task], bool]]()
    for name, keys in finished.items():
        if held := [left.pop(key) for key in keys if key in left]:
            groups[name] = held, True
    kinds = defaultdict(list)
    for task in left.values():
        # A job's input files are its tasks', and must not outlast the scenario that names them.
        kinds[task.stage, bool(task.engine), tuple(task.files) if task.stage == "ingest" else ()].append(task)
    taken = {name.casefold() for name in groups}
    for (stage, engine, _), alike in kinds.items():
        for group in _split(alike, movements, one_each=engine and solves[stage] <= _FEW_SOLVES):
            groups[job_name(group, taken)] = group, False
    return groups


def _split(tasks: Sequence[Task], movements: int, one_each: bool) -> Iterator[Sequence[Task]]:
    jobs = math.ceil(sum(_likely_s(task, movements) for task in tasks) / _JOB_S[bool(tasks[0].engine)])
    # An even number of equal jobs leaves no core idle at the end on most machines.
    jobs = len(tasks) if one_each else min(len(tasks), _MOST_JOBS, jobs + jobs % 2 if jobs > 1 else 1)
    for k in range(jobs):
        yield tasks[k * len(tasks) // jobs : (k + 1) * len(tasks) // jobs]


def limit_s(task: Task) -> float | None:
    """The time limit of a task that is one solve."""
    own = task.settings.get(task.stage, {})
    return _own_limit_s(task) if task.stage in ("timetable", "dispatch") and "iterations" not in own else None


def _own_limit_s(task: Task) -> float:
    return task.settings.get(task.stage, {}).get("time_limit_s", _DEFAULT_LIMIT_S)


def _likely_s(task: Task, movements: int) -> float:
    reading_s = 0.005 + movements * 1e-5
    if STAGES[task.stage] in PREPARING:
        return reading_s
    if not task.engine:
        return reading_s + (0.01 if task.stage == "capacity" else 20 * reading_s)
    return reading_s + _own_limit_s(task) * (1 if task.stage in ("timetable", "dispatch") else 6)


def _most_s(task: Task, movements: int) -> float:
    """A generous limit for a cluster. A job that passes it is tried again with more."""
    own = task.settings.get(task.stage, {})
    solves = len(own.get("budgets", ())) + 1
    return 3 * _likely_s(task, movements) * solves + (0 if task.engine else own.get("time_limit_s", 0) * solves)
