"""A task is one stage on one set of inputs. Scenarios whose inputs to a stage are equal share the task."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from railpipe.faults import Fault, StudyError
from railpipe.pipeline.checking import CheckedStudy
from railpipe.pipeline.fingerprints import file_sha256, fingerprint, solver_code
from railpipe.pipeline.stages import INGEST, PREPARING, runs_engine, settings_for, stages_of, uses_timetable
from railpipe.study.scenarios import Scenario


@dataclass(frozen=True, slots=True)
class Task:
    stage: str
    key: str  # A fingerprint of everything that its result depends on.
    settings: dict[str, Any]
    upstream: dict[str, str]  # The key of each earlier stage's task that it reads.
    files: dict[str, str]  # For ingestion: the SHA-256 of each input file.
    engine: bool
    scenario: str  # The first that needs it, for the log.


def plan_tasks(checked: CheckedStudy) -> tuple[dict[str, Task], dict[str, dict[str, str]]]:
    """The distinct tasks by key, and for each scenario the key of each of its stages."""
    tasks: dict[str, Task] = {}
    sha256 = cache(lambda file: _input_sha256(checked.path.parent / file))
    keys = {}
    for scenario in checked.scenarios:
        files = {file: sha256(file) for file in scenario.config.inputs.files()}
        keys[scenario.name] = _add_tasks(scenario, files, tasks)
    return tasks, keys


def _add_tasks(scenario: Scenario, files: dict[str, str], tasks: dict[str, Task]) -> dict[str, str]:
    config, keys = scenario.config, dict[str, str]()
    for stage in stages_of(config):
        needed = [
            *(earlier.name for earlier in PREPARING),
            *(["timetable"] if uses_timetable(config, stage.name) else []),
        ]
        upstream = {name: keys[name] for name in needed if name in keys}
        settings, own_files = settings_for(config, stage), files if stage is INGEST else {}
        key = keys[stage.name] = fingerprint([solver_code(), stage.name, settings, upstream, own_files])
        if key not in tasks:
            tasks[key] = Task(
                stage.name, key, settings, upstream, own_files, runs_engine(config, stage.name), scenario.name
            )
    return keys


def _input_sha256(path: Path) -> str:
    try:
        return file_sha256(path)
    except OSError as error:
        raise StudyError(Fault(str(path), f"cannot be read ({error.strerror})", "Check the path.")) from None
