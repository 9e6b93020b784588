"""The parameter stage: movement and headway tables."""

from __future__ import annotations

from collections.abc import Mapping

from railpipe.network.build import build_railway
from railpipe.network.routes import Path, RouteId
from railpipe.parameters.headways import headway_table
from railpipe.parameters.movements import RunningClasses, movement_rows
from railpipe.results.parameters import MIX_MOVEMENTS, MOVEMENTS
from railpipe.results.stage import Outcome
from railpipe.study.study import Study


def run(study: Study, routes: Mapping[RouteId, Path]) -> Outcome:
    railway = build_railway(study, routes)
    classes: RunningClasses = {}
    tables = [MOVEMENTS.of(movement_rows(railway.trains, classes))]
    if study.tables.mix:
        tables.append(MIX_MOVEMENTS.of(movement_rows((row.train for row in railway.mix), classes)))
    return Outcome([*tables, headway_table(railway.sections, classes)])
