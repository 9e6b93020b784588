"""What a study must have for the programme stage."""

from __future__ import annotations

from collections.abc import Iterator

from railpipe.expansion.checks import check_works
from railpipe.faults import Fault, nearest
from railpipe.railway import Railway
from railpipe.study.settings.programme import ProgrammeSettings
from railpipe.study.study import Study


def check(study: Study, railway: Railway) -> Iterator[Fault]:
    settings = study.config.programme or ProgrammeSettings()
    yield from check_works(study, railway, settings, "programme")
    for name in (name for name in settings.section_cost_factors if name not in railway.sections):
        cure = nearest(name, railway.sections, "Name one of the sections.")
        yield study.key_fault("programme.section_cost_factors", f"there is no section '{name}'", cure)
