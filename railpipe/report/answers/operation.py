"""Answers about the railway as it stands: how many trains fit, and how well they run."""

from __future__ import annotations

from collections.abc import Iterator

from railpipe.report.answers.answer import Answer, BaseCase
from railpipe.report.wording import count, duration, listed, number, objective, percent

_FULL = 1 - 1e-6
_MEANINGS = {
    "actual": "fit with a timetable to prove it",
    "absolute": "fit through the critical sections",
    "theoretical": "fit in theory",
}


def capacity(case: BaseCase) -> Iterator[Answer]:
    found = {
        measure: row
        for measure in _MEANINGS
        if (row := case.row("capacity", measure=measure)).get("trains") is not None
    }
    if not found:
        return
    (measure, best), *others = found.items()
    sentences = []
    if measure != "theoretical" and best["bound"] is not None:
        sentences.append(
            f"No more than {number(best['bound'])} can." if best["bound"] > best["trains"] else "No more can."
        )
    if others:
        sentences.append(listed([f"{number(row['trains'])} {_MEANINGS[name]}" for name, row in others]) + ".")
    uses = sorted(case.rows("section_use"), key=lambda row: -(row["shadow_price"] or 0))
    if full := [case.section_name(row["section"]) for row in uses if row["utilisation"] >= _FULL]:
        sentences.append(f"The {'bottlenecks are' if len(full) > 1 else 'bottleneck is'} {listed(full)}.")
    if measure == "theoretical":
        sentences.append("This is a ceiling: a real timetable carries fewer.")
    yield Answer(
        "capacity", "Capacity", number(best["trains"]), f"{case.trains_per_period} {_MEANINGS[measure]}", sentences
    )


def punctual_capacity(case: BaseCase) -> Iterator[Answer]:
    trains = case.row("capacity", measure="punctual").get("trains")
    if trains is not None and (limit_s := case.row("delay_curve").get("limit_s")) is not None:
        sentence = f"That is the most found with a mean delay of at most {duration(limit_s)} a train."
        yield Answer(
            "capacity", "Capacity to sell", number(trains), f"{case.trains_per_period} run punctually", [sentence]
        )


def spare_capacity(case: BaseCase) -> Iterator[Answer]:
    windows, paths = case.rows("used_capacity"), case.rows("extra_paths")
    extra = f"{count(len(paths), 'extra path')} can be added without moving a train."
    if windows:
        fullest = max(windows, key=lambda row: row["consumption"])
        where = f"That is between {listed([case.location_name(fullest[end]) for end in ('from', 'to')])}, by UIC 406."
        unit = "of capacity is used where it is tightest"
        yield Answer("spare", "Spare capacity", percent(fullest["consumption"]), unit, [where, extra if paths else ""])
    elif paths:
        yield Answer("spare", "Spare capacity", number(len(paths)), "more can run", [extra])


def timetable(case: BaseCase) -> Iterator[Answer]:
    if not (journeys := case.rows("journeys")):
        return
    delays_s = [row["delay_s"] for row in journeys]
    late = sum(delay_s > 0 for delay_s in delays_s)
    sentences = [f"The timetable runs {count(len(journeys), 'train')} without a conflict."]
    if late:
        sentences.append(
            f"{number(late)} {'are late, by up to' if late > 1 else 'is late, by'} {duration(max(delays_s))}."
        )
    solve = case.row("solves", stage="timetable")
    goal = objective(solve.get("label"))
    if solve.get("status") == "optimal":
        sentences.append(f"Its {goal} is proven to be the least possible.")
    elif solve.get("bound") and solve["gap"] is not None:
        sentences.append(f"No timetable can cut its {goal} by more than {percent(solve['gap'])}.")
    elif solve:
        sentences.append("It is the best found, and a better one may exist.")
    figure, unit = (
        (duration(sum(delays_s) / len(journeys)), "mean delay a train") if late else ("On time", "with no train late")
    )
    yield Answer("timetable", "Timetable", figure, unit, sentences)


def pacing(case: BaseCase) -> Iterator[Answer]:
    trains = case.rows("pacing")
    if unpaced := sum(row["unpaced_fuel_litres"] for row in trains):
        saved = sum(row["saved_litres"] for row in trains)
        sentence = (
            f"Trains that would wait run slower instead, and save {number(saved, 0)} of {number(unpaced, 0)} litres."
        )
        yield Answer("pacing", "Pacing", percent(saved / unpaced), "less fuel", [sentence])


def risk(case: BaseCase) -> Iterator[Answer]:
    if not (kept := case.row("risk", dispatching="orders_kept")):
        return
    sentences = (
        [f"One arrival in twenty is {duration(kept['p95_lateness_s'])} late or more."] if kept["p95_lateness_s"] else []
    )
    if redispatched := case.row("risk", dispatching="redispatched"):
        sentences.append(
            f"Re-dispatched, {percent(redispatched['punctuality'])} are punctual in {redispatched['draws']:,} draws."
        )
    if (worst := case.row("knock_on")).get("knock_on_s"):
        sentences.append(f"{case.section_name(worst['section'])} passes on the most delay.")
    yield Answer("risk", "Risk", percent(kept["punctuality"]), "of trains are punctual under random delays", sentences)
