"""Time the budget sweep beside the plain model, on a study or on a seeded national network.

Usage: python -m benchmarks.expansion [STUDY.yaml] [--budgets 500 1000] [--solver HIGHS|SCIP] [--peer-limit-s 120]
"""

from __future__ import annotations

import argparse
import time
import warnings

import cvxpy as cp
import numpy as np
from scipy import sparse

from benchmarks.seeded_studies import network
from railpipe.input.study.read import read_study
from railpipe.input.study.settings.expansion import ExpansionSettings
from railpipe.model.network.build import build_railway
from railpipe.stages.expansion.offers import Offers, offers_of
from railpipe.stages.expansion.sweep import sweep_budgets
from railpipe.stages.expansion.theoretical.plans import SAME_CAPACITY
from railpipe.stages.expansion.theoretical.traffic import Traffic, traffic_of


def plain_model(
    traffic: Traffic, offers: Offers, budget: float, solver: str, limit_s: float
) -> tuple[float, float, bool]:
    """A choice for each way to equip each section. Returns the capacity, the spend, and whether both are proven."""
    options = [(k, option) for k, section in enumerate(traffic.sections) for option in offers.options(section)]
    of_section = sparse.csr_array((np.ones(len(options)), ([k for k, _ in options], range(len(options)))))
    taken, flows = cp.Variable(len(options), boolean=True), cp.Variable(traffic.load.shape[1], nonneg=True)
    lanes = of_section @ cp.multiply(np.array([option.lanes for _, option in options]), taken)
    trains, spend = cp.sum(flows), np.array([option.cost for _, option in options]) @ taken
    rules = [of_section @ taken == 1, traffic.load @ flows <= lanes, spend <= budget]
    limits = {"HIGHS": {"time_limit": limit_s, "mip_rel_gap": 1e-6}, "SCIP": {"limits/time": limit_s}}[solver]

    def is_proven(problem: cp.Problem) -> bool:
        problem.solve(solver=solver, **limits)
        return problem.status == cp.OPTIMAL

    proven = is_proven(cp.Problem(cp.Maximize(trains), rules))
    capacity, spent = float(trains.value), float(spend.value)
    if proven:
        proven = is_proven(cp.Problem(cp.Minimize(spend), [*rules, trains >= capacity * SAME_CAPACITY]))
    return capacity, float(spend.value) if proven else spent, proven


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?")
    parser.add_argument("--budgets", type=float, nargs="+")
    parser.add_argument("--solver", choices=("HIGHS", "SCIP"), default="HIGHS")
    parser.add_argument("--peer-limit-s", type=float, default=120)
    parser.add_argument("--cores", type=int, default=2)
    args = parser.parse_args()
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    study = read_study(args.study) if args.study else network()
    railway, settings = build_railway(study), study.config.expansion or ExpansionSettings()
    traffic, offers = traffic_of(railway, study.config.free_shares), offers_of(study, railway, settings)

    own_s = peer_s = 0.0
    print("budget,capacity,spend,bound,seconds,peer_capacity,peer_spend,peer_proven,peer_seconds")
    for bought in sweep_budgets(traffic, offers, args.budgets or settings.budgets, settings.time_limit_s, args.cores):
        started = time.perf_counter()
        capacity, spend, proven = plain_model(traffic, offers, bought.budget, args.solver, args.peer_limit_s)
        seconds, answer = time.perf_counter() - started, bought.answer
        ours = f"{bought.capacity:.4f},{offers.cost(answer.plan or {}):g},{answer.bound:.4f},{bought.seconds:.1f}"
        print(f"{bought.budget:g},{ours},{capacity:.4f},{spend:.0f},{proven},{seconds:.1f}", flush=True)
        own_s, peer_s = own_s + bought.seconds, peer_s + seconds
    print(f"The sweep took {own_s / peer_s:.2f} of the plain model's time.")


if __name__ == "__main__":
    main()
