"""Solve a train dispatching problem in DISPLIB's format."""

from __future__ import annotations

import argparse
import math
import os
import sys
from pathlib import Path

from railpipe.cli.options import positive_count
from railpipe.faults import Fault, StudyError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", type=Path, help="the problem's JSON file")
    parser.add_argument("--out", type=Path, required=True, metavar="SOLUTION", help="the JSON file to write")
    parser.add_argument("--time-limit", type=_seconds, default=10.0, metavar="S", help="seconds (default: 10)")
    parser.add_argument("--cores", type=positive_count, metavar="N", help="default: all")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")


def run(args: argparse.Namespace) -> int:
    from railpipe.dispatch.read import read_problem

    problem = read_problem(args.problem)
    if args.out.is_dir() or args.out.resolve() == args.problem.resolve():
        raise StudyError(Fault(f"--out {args.out}", "is a folder, or the problem itself", "Name a file to write."))

    from railpipe.dispatch.solve import solve_dispatch, write_solution

    solution = solve_dispatch(problem, args.time_limit, cores=args.cores or _all_cores(), seed=args.seed)
    if solution is None:
        print(f"{args.problem}: no solution found in {args.time_limit:g} s. There may be none.", file=sys.stderr)
        return 1
    write_solution(solution, args.out)
    print(f"{args.out}: feasible, objective {solution.objective_value:,}.")
    return 0


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds above zero")
    return seconds


def _all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
