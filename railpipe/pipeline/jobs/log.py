"""A job's output: everything in its log, and a line of progress now and then on the terminal."""

from __future__ import annotations

import contextlib
import logging
import os
import sys
import time
from functools import cache
from pathlib import Path
from typing import NoReturn

_QUIET_S = 5.0


class Terminal(logging.Handler):
    def __init__(self, descriptor: int) -> None:
        super().__init__(logging.INFO)
        self.subject, self._descriptor, self._last = "", descriptor, time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        if time.monotonic() - self._last >= _QUIET_S:
            self._last, message = time.monotonic(), record.getMessage()
            self.say(message if self.subject in message else f"{self.subject}: {message}")

    def say(self, line: str) -> None:
        with contextlib.suppress(OSError):
            os.write(self._descriptor, f"  {line}\n".encode(errors="replace"))


@cache
def start_logging(log: Path) -> Terminal:
    """Solvers print from C, so the descriptors are redirected, not only Python's streams."""
    terminal = Terminal(os.dup(2))
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    to_file = logging.StreamHandler(sys.stderr)
    to_file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.getLogger("railpipe")
    logger.setLevel(logging.DEBUG)
    logger.handlers, logger.propagate, logging.raiseExceptions = [to_file, terminal], False, False
    return terminal


def stop_for(error: BaseException, terminal: Terminal) -> NoReturn:
    """End the job for a cause outside the study, such as a full disk."""
    if not isinstance(error, KeyboardInterrupt):
        cause = "there is not enough memory" if isinstance(error, MemoryError) else str(error)
        terminal.say(f"Stopped: {cause}. Once that is mended, the same command carries on.")
        logging.getLogger("railpipe").debug("stopped", exc_info=error)
    sys.exit(1)
