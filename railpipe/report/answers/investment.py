"""Answers about what to build."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from railpipe.report.answers.answer import Answer, BaseCase
from railpipe.report.wording import count, duration, given, listed, number, objective, percent

_LEAST_GAIN = 1e-6
_TELLING_GAP = 0.01


def expansion(case: BaseCase) -> Iterator[Answer]:
    plans = sorted((row for row in case.rows("expansion") if row["capacity"] is not None), key=lambda row: row["spend"])
    if not plans:
        return
    first, last = plans[0], plans[-1]
    today = case.row("capacity", measure="theoretical").get("trains", None if first["spend"] else first["capacity"])
    promise = f"A spend of {number(last['spend'])} gives {number(last['capacity'])} {case.trains_per_period} in theory."
    if not today:
        yield Answer("investment", "Investment", number(last["capacity"]), case.trains_per_period, [promise])
    elif gainful := [plan for plan in plans if plan["capacity"] > today * (1 + _LEAST_GAIN)]:
        figure, unit = f"+{percent(last['capacity'] / today - 1)}", f"capacity for a spend of {number(last['spend'])}"
        rise = f"In theory it rises from {number(today)} to {number(last['capacity'])} {case.trains_per_period}."
        yield Answer(
            "investment",
            "Investment",
            figure,
            unit,
            [rise, _best_value(gainful, today), _delivered(first, last), _unproven(last)],
        )
    else:
        sentence = (
            f"No works within a budget of {given(max(plan['budget'] for plan in plans))} raise theoretical capacity."
        )
        yield Answer("investment", "Investment", "No gain", "from these budgets", [sentence])


def _best_value(plans: list[dict[str, Any]], today: float) -> str:
    best = max(plans, key=lambda plan: (plan["capacity"] - today) / (plan["spend"] or _LEAST_GAIN))
    if best["spend"] == plans[-1]["spend"]:
        return "No cheaper plan gives more for its money." if len(plans) > 1 else ""
    return f"The best value is a spend of {number(best['spend'])}, for +{percent(best['capacity'] / today - 1)}."


def _unproven(plan: dict[str, Any]) -> str:
    if (plan["gap"] or 0) < _TELLING_GAP:
        return ""
    return f"The search was cut short: that budget may buy up to {number(plan['bound'])}."


def _delivered(first: dict[str, Any], last: dict[str, Any]) -> str:
    if last["actual_capacity"] is None:
        return ""
    if first["spend"] or first["actual_capacity"] is None:
        return f"Timetabled, it delivers {number(last['actual_capacity'])}."
    return f"Timetabled, it goes from {number(first['actual_capacity'])} to {number(last['actual_capacity'])}."


def choice(case: BaseCase) -> Iterator[Answer]:
    if not (rows := [row for row in case.rows("choices") if row["theoretical_value"] and row["gain"] is not None]):
        return
    best = max(rows, key=lambda row: (not row["within_noise"], row["gain"] / row["theoretical_value"]))
    if best["gain"] <= 0:
        sentence = "At no budget was a plan found that does better than the theoretical model's."
        yield Answer("investment", "Chosen by timetable", "No gain", "from choosing by timetable", [sentence])
        return
    unit, show = ("less delay", duration) if best["measure"] == "delay" else ("more trains", number)
    sentences = [
        f"The plan chosen by timetable gives {show(best['value'])}, where the theoretical model's plan gives "
        f"{show(best['theoretical_value'])}.",
        "That gain is within the search's noise." if best["within_noise"] else "",
    ]
    figure = percent(best["gain"] / best["theoretical_value"])
    yield Answer(
        "investment", "Chosen by timetable", figure, f"{unit} at a budget of {given(best['budget'])}", sentences
    )


def demands(case: BaseCase) -> Iterator[Answer]:
    if not (rows := sorted(case.rows("demands"), key=lambda row: row["trains"])):
        return
    met, unmet = ([row for row in rows if bool(row["reachable"]) == wanted] for wanted in (True, False))
    sentences = [
        f"{number(row['trains'])} {case.trains_per_period} take a spend of {number(row['spend'])}." for row in met[-1:]
    ]
    for row in unmet[:1]:
        limits = [case.section_name(limit["section"]) for limit in case.rows("demand_limits", demand=row["demand"])]
        sentences.append(
            f"{number(row['trains'])} are out of reach" + (f", stopped by {listed(limits)}." if limits else ".")
        )
    yield Answer("demands", "Demand", f"{len(met)} of {len(rows)}", "demands can be met", sentences)


def programme(case: BaseCase) -> Iterator[Answer]:
    if periods := case.rows("programme_periods"):
        spend = sum(row["spend"] or 0 for row in periods)
        building = max((row["period"] for row in case.rows("programme")), default=0)
        rise = f"from {number(periods[0]['capacity'])} to {number(periods[-1]['capacity'])} {case.trains_per_period}"
        sentence = f"It takes theoretical capacity {rise}." if building else "The railway meets its targets as it is."
        yield Answer(
            "programme", "Programme", count(building, "period"), f"of works, for a spend of {number(spend)}", [sentence]
        )


def sidings(case: BaseCase) -> Iterator[Answer]:
    before, after = (case.row("siding_layouts", label=label).get("objective_s") for label in ("before", "after"))
    cheapest = case.row("siding_counts", cheapest=True)
    advice = f"It costs least to have {count(cheapest['loops'], 'movable loop')}." if cheapest else ""
    if before and after is not None:
        moved = sum(abs(row["position_km"] - row["original_km"]) >= 0.005 for row in case.rows("sidings"))
        key = case.row("solves", stage="timetable").get("label")
        goal = objective(None if key == "cost" else key)
        change = f"It goes from {duration(before)} to {duration(after)}."
        figure = ("−" if after < before else "+") + percent(abs(after / before - 1)) if after != before else "The same"
        yield Answer("sidings", "Sidings", figure, f"{goal} with {count(moved, 'loop')} moved", [change, advice])
    elif values := [row for row in case.rows("siding_values") if row["saved_s"]]:
        best = max(values, key=lambda row: row["saved_s"])
        unit = f"saved by the loop at {case.location_name(best['location'])}"
        yield Answer("sidings", "Sidings", duration(best["saved_s"]), unit, ["No other loop is worth more.", advice])
