"""Railway capacity, timetables and investment, in batch.

The names in `__all__` are the whole public interface. Every module is internal, and may change.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railpipe.api import StudyError, load_results, load_study, run_study, solve

__version__ = "0.1.0"
__all__ = ["StudyError", "load_results", "load_study", "run_study", "solve"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, since every job of the workflow imports this package.
    if name in __all__:
        return getattr(import_module("railpipe.api"), name)
    raise AttributeError(f"module 'railpipe' has no attribute '{name}'")
