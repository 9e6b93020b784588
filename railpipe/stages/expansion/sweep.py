"""The theoretical model's plan for each budget."""

from __future__ import annotations

import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from railpipe.progress import counted, progress
from railpipe.solvers.budget import Budget
from railpipe.stages.expansion.offers import Offers, Plan
from railpipe.stages.expansion.tables import budget_label
from railpipe.stages.expansion.theoretical.plans import Answer, load_kernels, most_capacity
from railpipe.stages.expansion.theoretical.traffic import Traffic


@dataclass(frozen=True, slots=True)
class Bought:
    budget: float
    answer: Answer
    capacity: float | None
    seconds: float


def sweep_budgets(
    traffic: Traffic, offers: Offers, budgets: Collection[float], time_limit_s: float, cores: int = 1
) -> Iterator[Bought]:
    """From the least budget up, each starting from the last one's plan, so that more money never buys less."""
    plan: Plan | None = None
    load_kernels(traffic, offers, max(budgets, default=0))
    for budget in counted(sorted(set(budgets)), "budget"):
        started = time.perf_counter()
        answer = most_capacity(traffic, offers, budget, Budget.of(time_limit_s, cores=cores), plan)
        plan = answer.plan
        capacity = None if plan is None else traffic.capacity(offers, plan)
        progress(f"budget {budget_label(budget)}: " + (f"{capacity:,.2f} trains" if capacity else "no plan"))
        yield Bought(budget, answer, capacity, time.perf_counter() - started)
