"""Print a table in the form that the docs quote, each row as soon as it is measured."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(_line(headings), "|---" * len(headings) + "|", sep="\n", flush=True)
    for row in rows:
        print(_line(row), flush=True)


def _line(cells: Sequence[object]) -> str:
    texts = ("–" if cell is None else f"{cell:,.0f}" if isinstance(cell, int | float) else str(cell) for cell in cells)
    return f"| {' | '.join(texts)} |"
