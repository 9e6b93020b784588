"""Where things are in a results folder."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class ResultsFolder:
    root: Path

    @property
    def tables(self) -> Path:
        return self.root / "tables"

    @property
    def derived(self) -> Path:
        return self.root / "derived"

    @property
    def logs(self) -> Path:
        return self.root / "logs"

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    @property
    def provenance(self) -> Path:
        return self.root / "provenance.json"

    @property
    def work(self) -> Path:
        """Everything that only saves time on a later run."""
        return self.root / ".work"

    @property
    def orders(self) -> Path:
        """What each job is to do."""
        return self.work / "orders"

    @property
    def receipts(self) -> Path:
        """One for each job that is done, naming its tasks that failed."""
        return self.work / "receipts"

    @property
    def drafts(self) -> Path:
        return self.work / "drafts"

    @property
    def store(self) -> Path:
        """Each task's result, under the fingerprint of the code and then of the task."""
        return self.work / "store"

    def order(self, name: str) -> Path:
        return self.orders / f"{name}.json"

    def receipt(self, name: str) -> Path:
        return self.receipts / f"{name}.json"

    @classmethod
    def of_order(cls, order: Path) -> ResultsFolder:
        return cls(order.parents[2])
