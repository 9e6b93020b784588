"""The works that a study puts on offer, beyond the tracks and signals priced in its sections."""

from __future__ import annotations

from dataclasses import dataclass

from railpipe.study.columns import Amount, Row, Text


@dataclass(frozen=True, slots=True, kw_only=True)
class WorkRow(Row):
    ID = ("work",)
    work: Text
    cost: Amount
