"""Answers about what to build."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from railpipe.output.report.answers.answer import Answer, BaseCase
from railpipe.output.report.answers.design import work_in_words
from railpipe.output.report.wording import as_a_tide, change, count, duration, listed, number, objective, percent

_IN_THEORY = "That is by theoretical capacity: a timetable of so many trains may have long waits, or not exist."
_LEAST_GAIN = 1e-6
_TELLING_GAP = 0.01
Plan = dict[str, Any]  # A row of `expansion`.


def expansion(case: BaseCase) -> Iterator[Answer]:
    if not (plans := [row for row in case.rows("expansion") if row["capacity"] is not None]):
        return
    best = max(plans, key=lambda plan: (round(plan["capacity"], 4), -plan["spend"]))
    idle = case.row("expansion", spend=0)
    today = idle.get("capacity") or case.row("capacity", measure="theoretical").get("trains")
    spend, trains = f"A spend of {case.money(best['spend'])}", f"{number(best['capacity'])} {case.trains_per_period}"
    # Today's railway has one figure on the page, though two stages may have searched it.
    before = case.row("capacity", measure="actual").get("trains") or idle.get("actual_capacity")
    if not today:
        opening, figure, unit, sentences = f"{spend} gives", trains, "in theory", [_delivered(best)]
    elif best["capacity"] <= today * (1 + _LEAST_GAIN):
        most = case.money(max(plan["budget"] for plan in plans))
        opening, figure, unit = "These budgets bring", "no gain", ""
        sentences = [f"No works were found within a budget of {most} that raise theoretical capacity."]
    elif before and (after := best["actual_capacity"]) is not None:
        opening, figure, unit = f"{spend} changes the trains that fit by", change(before, after), ""
        promise = f"Theory promises {change(today, best['capacity'])}, from {number(today)} to {trains}."
        tide = as_a_tide(best.get("tide"))
        sentences = [f"With a timetable to prove it, they go from {number(before)} to {after:,}{tide}.", promise]
    else:
        opening, figure, unit = f"{spend} raises capacity by", percent(best["capacity"] / today - 1), "in theory"
        sentences = [
            f"It goes from {number(today)} to {trains}.",
            _delivered(best),
            _best_value(case, plans, best, today),
        ]
    yield Answer("investment", "Investment", figure, unit, sentences, opening, _unproven(case, best))


def _best_value(case: BaseCase, plans: list[Plan], largest: Plan, today: float) -> str:
    best = max(plans, key=lambda plan: (plan["capacity"] - today) / plan["spend"] if plan["spend"] else 0)
    if best["spend"] in (0, largest["spend"]):
        return ""
    return f"The best value is a spend of {case.money(best['spend'])}, for {change(today, best['capacity'])}."


def _delivered(plan: Plan) -> str:
    if plan["actual_capacity"] is None:
        return "No timetable has shown that so many can run."
    return f"A timetable was found for {plan['actual_capacity']:,}{as_a_tide(plan.get('tide'))}."


def _unproven(case: BaseCase, plan: Plan) -> str:
    if (plan["gap"] or 0) < _TELLING_GAP:
        return ""
    most = f"{case.money(plan['budget'])} may buy up to {number(plan['bound'])} {case.trains_per_period}"
    return f"The search for works was cut short: in theory a budget of {most}."


def choice(case: BaseCase) -> Iterator[Answer]:
    if not (rows := [row for row in case.rows("choices") if row["theoretical_value"] and row["gain"] is not None]):
        return
    best = max(rows, key=lambda row: (not row["within_noise"], row["gain"] / row["theoretical_value"]))
    if best["gain"] > 0:
        more, show = ("less delay", duration) if best["measure"] == "delay" else ("more trains", number)
        figure = percent(best["gain"] / best["theoretical_value"])
        unit = f"{more} than theory's plan, at a budget of {case.money(best['budget'])}"
        noise = ", which is within the search's noise" if best["within_noise"] else ""
        gain = f"That is {show(best['value'])} against {show(best['theoretical_value'])}{noise}."
        sentences = [gain, _chosen_works(case, best["budget"])]
    else:
        figure, unit = "no gain", ""
        sentences = ["At no budget was a plan found that does better than the theoretical model's."]
    yield Answer("investment", "Chosen by timetable", figure, unit, sentences, "Choosing the works by timetable gives")


def _chosen_works(case: BaseCase, budget: float) -> str:
    works = sorted(case.rows("choice_works", budget=budget), key=lambda work: -work["good_plan_share"])
    built = [work_in_words(case, work) for work in works if work["count"]]
    return f"It builds {listed(built, 2)}." if built else ""


def demands(case: BaseCase) -> Iterator[Answer]:
    if not (rows := sorted(case.rows("demands"), key=lambda row: row["trains"])):
        return
    met, unmet = ([row for row in rows if bool(row["reachable"]) == wanted] for wanted in (True, False))
    sentences = []
    for row in met[-1:]:
        price = f"a spend of {case.money(row['spend'])}" if row["spend"] else "no works"
        sentences += [f"{number(row['trains'])} {case.trains_per_period} would take {price}.", _IN_THEORY]
    for row in unmet[:1]:
        limits = [case.section_name(limit["section"]) for limit in case.rows("demand_limits", demand=row["demand"])]
        sentences.append(
            f"{number(row['trains'])} are out of reach" + (f", stopped by {listed(limits)}." if limits else ".")
        )
    yield Answer(
        "demands",
        "Demand",
        f"{len(met)} of {len(rows)}",
        "demands can be met in theory",
        sentences,
    )


def programme(case: BaseCase) -> Iterator[Answer]:
    if periods := case.rows("programme_periods"):
        spend = sum(row["spend"] or 0 for row in periods)
        building = max((row["period"] for row in case.rows("programme")), default=0)
        rise = f"from {number(periods[0]['capacity'])} to {number(periods[-1]['capacity'])} {case.trains_per_period}"
        sentence = f"It takes theoretical capacity {rise}." if building else "The railway meets its targets as it is."
        yield Answer(
            "programme",
            "Programme",
            count(building, "period"),
            f"of works, for {case.money(spend)}",
            [sentence],
            "The programme has",
        )


def sidings(case: BaseCase) -> Iterator[Answer]:
    before, after = (case.row("siding_layouts", label=label).get("objective_s") for label in ("before", "after"))
    cheapest = case.row("siding_counts", cheapest=True)
    advice = f"It costs least to have {count(cheapest['loops'], 'movable loop')}." if cheapest else ""
    cost, new_cost = (case.row("siding_layouts", label=label).get("cost") for label in ("before", "after"))
    moved = sum(abs(row["position_km"] - row["original_km"]) >= 0.005 for row in case.rows("sidings"))
    if cost and new_cost is not None:
        result = f"It goes from {number(cost)} to {number(new_cost)}."
        opening = f"Moving {count(moved, 'loop')} changes the cost of delay and fuel by"
        yield Answer("sidings", "Sidings", change(cost, new_cost), "", [result, advice], opening)
    elif before and after is not None:
        key = case.row("solves", stage="timetable").get("label")
        goal = objective(None if key == "cost" else key)
        result = f"It goes from {duration(before)} to {duration(after)}."
        opening = f"Moving {count(moved, 'loop')} changes {goal} by"
        figure, bound = change(before, after), case.row("solves", stage="sidings").get("bound")
        least = f"No layout can bring it below {duration(bound)}." if bound and bound < after else ""
        yield Answer("sidings", "Sidings", figure, "", [result, least, advice], opening)
    elif values := [row for row in case.rows("siding_values") if row["saved_s"]]:
        best = max(values, key=lambda row: row["saved_s"])
        unit = f"is saved by the loop at {case.location_name(best['location'])}"
        yield Answer("sidings", "Sidings", duration(best["saved_s"]), unit, ["No other loop is worth more.", advice])
