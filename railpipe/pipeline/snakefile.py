"""All that the Snakefile and its rules need to know about a run. Nothing else in the package meets Snakemake."""

from __future__ import annotations

import json
import os
import shlex
import sys
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from railpipe.faults import Fault, StudyError
from railpipe.pipeline.folder import ResultsFolder
from railpipe.pipeline.planning.checking import check_study
from railpipe.pipeline.planning.plan import Plan, write_plan
from railpipe.pipeline.recovery import claim, clear_up, protect_own_files
from railpipe.pipeline.request import Request

_SMALL_STAGE_TASKS = 200  # Up to here a preparing stage is done sooner than a cluster would start it.


class Run:
    def __init__(self, workflow: Any, config: Mapping[str, Any], example: Path) -> None:
        try:
            request = _request(workflow, config, example)
            self.folder = ResultsFolder(request.out_folder())
            if "{" in str(self.folder.root) or "}" in str(self.folder.root):
                raise StudyError(Fault(str(self.folder.root), "Snakemake reads braces as wildcards", "Rename it."))
            # A cluster job reads this file again. It has its order, and must not plan anew.
            self.plan = (
                self._plan(workflow, request) if workflow.is_main_process else Plan([], "gather", "report", [], 0)
            )
        except (StudyError, OSError) as error:
            print(error, file=sys.stderr, flush=True)
            os._exit(1)  # Snakemake would bury any exception's message under its own trace.
        self._order = cache(lambda name: json.loads(self.folder.order(name).read_bytes()))

    def _plan(self, workflow: Any, request: Request) -> Plan:
        checked = check_study(request.study.resolve(), request.overrides)
        protect_own_files(self.folder, request.study)
        if not workflow.output_settings.dryrun:
            self._claim = claim(self.folder)
            clear_up(self.folder)
        if workflow.dag_settings:
            # Jobs write atomically, so one cut short can simply run again.
            workflow.dag_settings.force_incomplete = True
        return write_plan(checked, self.folder)

    def order(self, name: str) -> str:
        return str(self.folder.order(name))

    def receipt(self, name: str) -> str:
        return str(self.folder.receipt(name))

    def log(self, name: str) -> str:
        return str(self.folder.logs / f"{name}.log")

    @property
    def batch_receipts(self) -> list[str]:
        return [self.receipt(batch.name) for batch in self.plan.batches]

    @property
    def tables(self) -> list[str]:
        return [self.table(name) for name in self.plan.tables]

    def table(self, name: str) -> str:
        return str(self.folder.tables / f"{name}.parquet")

    def after(self, stage: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: list(map(self.receipt, self._order(f"{stage}-{wildcards.batch}")["after"]))

    def threads(self, stage: str) -> Callable[[Any], int]:
        return lambda wildcards: self._order(f"{stage}-{wildcards.batch}")["threads"]

    def needs(self, stage: str, resource: str) -> Callable[[Any, int], int]:
        """`mem_mb` or `runtime`, doubled for each new attempt."""
        return lambda wildcards, attempt: self._order(f"{stage}-{wildcards.batch}")[resource] * 2 ** (attempt - 1)

    def is_small(self, stage: str) -> bool:
        tasks = sum(len(batch.tasks) for batch in self.plan.batches if batch.stage == stage)
        return bool(self.plan.batches) and tasks <= _SMALL_STAGE_TASKS

    def command(self, kind: str) -> str:
        package_parent = shlex.quote(str(Path(__file__).parents[2]))
        python = f"PYTHONPATH={package_parent}${{PYTHONPATH:+:$PYTHONPATH}} {shlex.quote(sys.executable)} -P"
        python = python.replace("{", "{{").replace("}", "}}")
        files = "{input.order:q} {output.receipt:q} {log:q}"
        return f"{python} -m railpipe.pipeline.jobs.main {kind} {files} {{threads}}"

    def finish(self) -> None:
        """Say where the results are, and end in an error if a scenario failed."""
        if not self.folder.receipt(self.plan.report).exists():
            return
        failures = json.loads(self.folder.receipt(self.plan.gather).read_bytes())
        for scenario, message in list(failures.items())[:20]:
            print(f"Scenario {scenario} failed in {message}", file=sys.stderr)
        print(f"The report is {self.folder.report.resolve()}", file=sys.stderr)
        if failures:
            print(
                f"{len(failures)} of {self.plan.scenarios} scenarios failed; see the failures table.", file=sys.stderr
            )
            sys.exit(1)


def _request(workflow: Any, config: Mapping[str, Any], example: Path) -> Request:
    """A config with a `study` key points at the study. Any other config file is the study itself."""
    if "study" in config:
        return Request(Path(config["study"]), config.get("out"), config.get("set") or {})
    # The file is read again, since Snakemake's reader makes numbers of ids and clocks.
    files, overrides = workflow.overwrite_configfiles, dict(workflow.config_settings.config)
    if len(files) > 1:
        raise StudyError(
            Fault(str(files[1]), "a study is one file", "Give one --configfile, and vary it with --config.")
        )
    return Request(Path(files[0] if files else example), overrides.pop("out", None), overrides)
