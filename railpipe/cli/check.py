"""List every fault of a study, without solving anything."""

from __future__ import annotations

import argparse

from railpipe.cli.options import add_study, overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study(parser)


def run(args: argparse.Namespace) -> int:
    from railpipe.pipeline.planning.checking import check_study

    checked = check_study(args.study, overrides(args))
    railway = checked.railway
    counts = {"locations": railway.locations, "sections": railway.sections, "trains": railway.trains}
    listed = ", ".join(f"{name}: {len(things)}" for name, things in (counts | {"scenarios": checked.scenarios}).items())
    print(f"{checked.config.name} has no faults ({listed}).")
    return 0
