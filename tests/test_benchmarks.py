import pytest

from benchmarks.peers.solvers import run_peer
from benchmarks.seeded_lines import seeded_line
from tests.brute_force import brute_force


@pytest.mark.parametrize("peer", ["CP-SAT", "SCIP"])
def test_the_peers_model_has_the_same_optimum_as_the_rules(peer):
    pytest.importorskip({"CP-SAT": "ortools", "SCIP": "pyscipopt"}[peer])
    railway = seeded_line(4, seed=2, trains_a_day=150, loops=3, signals=True)
    optimum = brute_force(railway).objective
    assert optimum > 0
    assert run_peer(peer, railway, "delay", cap_s=7200, seconds=600, cores=1).objective == optimum
