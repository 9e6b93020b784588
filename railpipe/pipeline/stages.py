"""The stages in order: what each one needs, and which settings can change its result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from railpipe.study.config import Config
from railpipe.study.settings.base import StageSettings

if TYPE_CHECKING:
    from railpipe.results.stage import Case, Outcome

_RAILWAY_KEYS = ("scale", "headways", "type_shares")


@dataclass(frozen=True, slots=True)
class Stage:
    name: str
    module: str  # Imported only by the job that runs it.
    always_writes: tuple[str, ...]  # The tables that another workflow can count on.
    reads: tuple[str, ...] = ()

    def solve(self, case: Case) -> Outcome:
        return import_module(self.module).run(case)


INGEST = Stage("ingest", "railpipe.study.read", (), ("inputs", "edit"))
NETWORK = Stage("network", "railpipe.network.stage", ("locations", "sections", "corridors"), _RAILWAY_KEYS)
PARAMETERS = Stage("parameters", "railpipe.parameters.stage", ("movements", "headways"), _RAILWAY_KEYS)
PREPARING = (INGEST, NETWORK, PARAMETERS)
SOLVING = (
    Stage("timetable", "railpipe.timetable.stage", ("timetable", "journeys")),
    Stage("capacity", "railpipe.capacity.stage", ("capacity", "capacity_by_corridor", "section_use"), ("period_min",)),
    Stage("pacing", "railpipe.pacing.stage", ()),
    Stage("expansion", "railpipe.expansion.stage", ("expansion", "expansion_works"), ("period_min",)),
    Stage("programme", "railpipe.expansion.programme.stage", ("programme", "programme_periods"), ("period_min",)),
    Stage("sidings", "railpipe.sidings.stage", ("sidings",)),
    Stage("risk", "railpipe.risk.stage", ()),
)
DISPATCH = Stage("dispatch", "railpipe.dispatch.stage", (), ("dispatch", "seed"))  # It needs no railway.
STAGES = {stage.name: stage for stage in (*PREPARING, *SOLVING, DISPATCH)}


def stages_of(config: Config) -> list[Stage]:
    """Those that work on the railway. One that needs a timetable brings the timetable stage with it."""
    asked = {stage.name for stage in SOLVING if getattr(config, stage.name) is not None}
    if config.dispatch and not asked and not config.inputs.files():
        return []
    if any(uses_timetable(config, name) for name in asked):
        asked.add("timetable")
    return [*PREPARING, *(stage for stage in SOLVING if stage.name in asked)]


def uses_timetable(config: Config, stage: str) -> bool:
    settings = getattr(config, stage, None)
    return isinstance(settings, StageSettings) and settings.uses_timetable()


def runs_engine(config: Config, stage: str) -> bool:
    settings = getattr(config, stage, None)
    return stage == "timetable" or (isinstance(settings, StageSettings) and settings.runs_engine())


def settings_for(config: Config, stage: Stage) -> dict[str, Any]:
    """The slice of the config that the stage sees, so that a change elsewhere cannot rerun it."""
    wanted: dict[str, Any] = {}
    for key in sorted(set(_keys_read(config, stage)), key=len, reverse=True):
        *parents, last = key.split(".")
        node = wanted
        for parent in parents:
            node = node.setdefault(parent, {})
        node[last] = True
    settings = config.model_dump(mode="json", by_alias=True, include=wanted, exclude_defaults=True)
    # A block read only in part means the same whether it is absent or at its defaults.
    return {key: value for key, value in settings.items() if value != {} or wanted[key] is True}


def _keys_read(config: Config, stage: Stage) -> Iterator[str]:
    yield from stage.reads
    if stage not in SOLVING:
        return
    yield from (*_RAILWAY_KEYS, stage.name, "cycle_min")
    settings: BaseModel | None = getattr(config, stage.name)
    if isinstance(settings, StageSettings):
        yield from settings.also_reads()
    if runs_engine(config, stage.name):
        yield from ("seed", "timetable")
    if stage.name == "timetable" or uses_timetable(config, stage.name):
        yield from ("rescheduling", "timetable")
    if stage.name == "timetable" and config.timetabling.objective == "cost":
        yield "pacing"
