"""The tree on the sums of flows, against a general solver."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog

from railpipe.stages.expansion.stage import run
from railpipe.stages.expansion.theoretical import plans, solver
from railpipe.stages.expansion.theoretical.rungs import Ladder
from railpipe.stages.expansion.theoretical.tree.ranges import restore
from railpipe.stages.expansion.theoretical.tree.simplex import new_simplex, solve
from railpipe.stages.expansion.theoretical.tree.stairs import stairs_of
from tests.stages.expansion.small_networks import crossing_corridors
from tests.studies import rows_of


def mixtures_optimum(ladders, costs, ranges, budget):
    """The same relaxation, as a mixture of the ends of each ladder's steps. None if it is infeasible."""
    sums, spends = [], []
    for ladder, (low, high) in zip(ladders, ranges, strict=True):
        tops, spent = np.append(ladder.heights, ladder.top), np.append(0, np.cumsum(costs[ladder.rungs]))
        sums.append(np.array([low, high, *tops[(low < tops) & (tops < high)]]))
        spends.append(spent[np.searchsorted(tops, sums[-1])])
    weights = np.array([ladder.weights for ladder in ladders])
    equal = np.block([[weights, -block_diag(*sums)], [0 * weights, block_diag(*map(np.ones_like, sums))]])
    spend = np.concatenate([np.zeros(weights.shape[1]), *spends])
    gains = np.arange(len(spend)) < weights.shape[1]
    solved = linprog(-1.0 * gains, [spend], [budget], equal, np.repeat([0, 1], len(ladders)))
    return -solved.fun if solved.success else None


@pytest.mark.parametrize("seed", range(5))
def test_the_simplex_follows_changing_ranges_to_each_optimum(seed):
    rng, ladders = np.random.default_rng(seed), []
    for k in range(8):
        weights = (rng.random(5) < 0.3) * rng.uniform(0.5, 1, 5)
        weights[k % 5] = 1
        ladders.append(Ladder(weights, np.arange(4 * k, 4 * k + 4), np.cumsum(rng.uniform(10, 40, 4)), 200.0, 0.0))
    costs = rng.integers(0, 9, 32).astype(float)
    simplex, outcomes = new_simplex(stairs_of(ladders, costs), 40.0), set()
    solve(simplex, 0.0)
    for _ in range(30):
        ranges = np.column_stack([rng.choice([0, 0, 0, 30, 75], 8), rng.choice([90, 130, 200], 8)]).astype(float)
        restore(simplex, ranges.ravel(), 0)
        bound, optimum = solve(simplex, 0.0), mixtures_optimum(ladders, costs, ranges, 40)
        assert bound <= 0 if optimum is None else bound == pytest.approx(optimum, abs=1e-4)
        outcomes.add(optimum is None)
    assert False in outcomes


@pytest.mark.parametrize("seed", range(8))
def test_the_tree_proves_the_same_plans_as_scip_alone(tmp_path, seed, monkeypatch):
    required = ["signals s3"] * (seed % 2)
    case = crossing_corridors(tmp_path, seed, {"budgets": [0, 70, 150, 400, 1200, 1e5], "required": required})
    answers, by_the_tree, raced = [], plans._by_the_tree, []
    monkeypatch.setattr(plans, "_by_the_tree", lambda *given: raced.append(given) or by_the_tree(*given))
    for few_rungs in (10**6, 1):
        monkeypatch.setattr(solver, "_FEW_RUNGS", few_rungs)
        outcome = run(replace(case, cores=1 + seed % 3))
        assert {row["status"] for row in rows_of(outcome, "solves")} <= {"optimal", "infeasible"}
        answers.append([row[key] for row in rows_of(outcome, "expansion") for key in ("spend", "capacity", "bound")])
    assert len(raced) >= 5
    assert answers[1] == pytest.approx(answers[0])
