"""Read a study's tables into typed rows."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from railpipe.faults import Fault, StudyError, nearest
from railpipe.study.cells import CellError, parse_cell
from railpipe.study.columns import Row, columns_of
from railpipe.study.settings.inputs import Inputs
from railpipe.study.study import ROW_TYPES, Tables


def read_tables(inputs: Inputs, folder: Path, faults: list[Fault]) -> tuple[Tables, dict[str, str]]:
    """The tables, and the file that each came from. Faults are added to `faults`, so that all are told at once."""
    tables: dict[str, Any] = {}
    sources = {}
    for name, row_type in ROW_TYPES.items():
        if file := getattr(inputs, name):
            sources[name] = str(folder / file)
            try:
                tables[name] = read_table(folder / file, row_type, faults)
            except StudyError as error:
                faults += error.faults
    return Tables(**tables), sources


def read_table(path: Path, row_type: type[Row], faults: list[Fault]) -> tuple[Any, ...]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *lines = csv.reader(file)
    except OSError as error:
        raise StudyError(Fault(str(path), f"cannot be read ({error.strerror})", "Check the path.")) from None
    rows = (
        parse_row(row_type, dict(zip(header, cells, strict=False)), str(path), line, faults)
        for line, cells in enumerate(lines, 2)
    )
    return tuple(row for row in rows if row)


def parse_row(row_type: type[Row], cells: Mapping[str, str], source: str, line: int, faults: list[Fault]) -> Row | None:
    """A row from the text of its cells by column, or None if a required one is at fault."""
    columns = {column.name: column for column in columns_of(row_type)}
    values: dict[str, Any] = {}
    for name in cells.keys() - columns.keys():
        faults.append(Fault(source, "unknown column", nearest(name, columns, "Remove it."), column=name))
    for name, column in columns.items():
        if text := cells.get(name, "").strip():
            try:
                values[column.field] = parse_cell(column.cell, text)
            except CellError as error:
                faults.append(Fault(source, error.problem, error.cure, line, name))
        elif column.required:
            faults.append(Fault(source, "no value", "Fill it in.", line, name))
    whole = all(column.field in values for column in columns.values() if column.required)
    return row_type(line=line, **values) if whole else None
