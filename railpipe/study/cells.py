"""The kinds of value that a table's cell can hold, and how each is read from text and written back."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

from railpipe.faults import nearest
from railpipe.times import format_clock, parse_clock


@dataclass(frozen=True, slots=True)
class Cell:
    kind: Literal["text", "number", "whole", "clock", "flag"]
    least: float = -math.inf
    most: float = math.inf
    positive: bool = False
    choices: tuple[str, ...] = ()


class CellError(ValueError):
    def __init__(self, problem: str, cure: str) -> None:
        super().__init__(problem)
        self.problem, self.cure = problem, cure


def parse_cell(cell: Cell, text: str) -> Any:
    if cell.kind == "text":
        return _choice(cell, text) if cell.choices else text
    if cell.kind == "clock":
        return _clock(text)
    if cell.kind == "flag":
        return _flag(text)
    return _number(cell, text)


def format_cell(cell: Cell, value: Any) -> str:
    if value is None:
        return ""
    if cell.kind == "clock":
        return format_clock(value)
    if cell.kind == "flag":
        return "true" if value else "false"
    return repr(float(value)).removesuffix(".0") if cell.kind == "number" else str(value)


def _choice(cell: Cell, text: str) -> str:
    if text.lower() not in cell.choices:
        raise CellError(f"'{text}' is not known", nearest(text, cell.choices, f"Use {' or '.join(cell.choices)}."))
    return text.lower()


def _clock(text: str) -> int:
    try:
        return parse_clock(text)
    except ValueError as error:
        raise CellError(str(error), "Write H:MM or H:MM:SS, such as 8:30.") from None


def _flag(text: str) -> bool:
    if text.lower() not in ("true", "yes", "1", "false", "no", "0"):
        raise CellError(f"'{text}' is not true or false", "Write true or false.")
    return text.lower() in ("true", "yes", "1")


def _number(cell: Cell, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise CellError(f"'{text}' is not a number", "Write a number, or leave an optional cell blank.")
    if cell.kind == "whole" and not value.is_integer():
        raise CellError(f"'{text}' is not a whole number", "Write a whole number.")
    if cell.positive and value <= 0:
        raise CellError(f"{text} is not above zero", "Write a positive number.")
    if value < cell.least:
        raise CellError(f"{text} is too small", f"Write {cell.least:g} or more.")
    if value > cell.most:
        raise CellError(f"{text} is too large", f"Write {cell.most:g} or less.")
    return int(value) if cell.kind == "whole" else value
