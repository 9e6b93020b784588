"""The works that a study puts on offer, beyond the tracks and signals priced in its sections."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from railpipe.study.cells import Cell
from railpipe.study.columns import Amount, MaybeCount, MaybePositive, MaybeText, Row, Text


@dataclass(frozen=True, slots=True, kw_only=True)
class WorkRow(Row):
    """`new_loop` and `speed` name a section; `longer_loop` and `loop_tracks` name a location.

    `tracks`, `loop_length_m` and `speed_kmh` are the values once the work is done.
    """

    ID = ("work",)
    work: Text
    kind: Annotated[str, Cell("text", choices=("new_loop", "longer_loop", "loop_tracks", "speed"))]
    cost: Amount
    section: MaybeText = None
    location: MaybeText = None
    position_km: MaybePositive = None  # Of a new loop, from the section's `from`. Blank: half the running time.
    tracks: MaybeCount = None
    loop_length_m: MaybePositive = None
    speed_kmh: MaybePositive = None
