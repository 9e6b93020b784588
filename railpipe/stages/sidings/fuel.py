"""Place loops for delay and fuel together. A train that would wait at a meet can run slowly to it instead."""

from __future__ import annotations

from itertools import product

from railpipe.solvers.budget import Budget
from railpipe.stages.pacing.costs import Costed, Pacer
from railpipe.stages.sidings.plan import Plan

_STEPS_M = (2000, 1000, 500, 250, 100, 50, 20)
_LEAST_GAIN = 1e-5  # As a share of the cost. Less is within the accuracy of pacing.


def paced(plan: Plan) -> Costed:
    """The plan must be settled, as fuel is worked out from its line's own ground."""
    return Pacer(plan.line.study, plan.railway).least_cost(plan.timetable)


def slid_for_cost(plans: list[Plan], budget: Budget) -> Plan:
    """From the cheapest of them, move one loop at a time by ever shorter steps. The trains keep their orders."""
    cost, plan = min(((paced(plan.settled()).cost, plan) for plan in plans), key=lambda priced: priced[0])
    tried = 0
    for step_m in _STEPS_M:
        for loop, way in product(range(len(plan.layout)), (1, -1)):
            while not budget.out_of_time and tried != budget.iterations:
                layout = plan.layout.copy()
                layout[loop] += way * step_m
                if not (moved := plan.line.room.allows(layout) and plan.with_same_orders(layout)):
                    break
                tried, moved_cost = tried + 1, paced(moved.settled()).cost
                if moved_cost >= cost * (1 - _LEAST_GAIN):
                    break
                cost, plan = moved_cost, moved
    return plan
