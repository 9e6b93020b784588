"""Tell the user how long work is going."""

import logging

_log = logging.getLogger("railpipe")


def progress(message: str) -> None:
    """One line in the job's log, and on the terminal unless it had one a moment ago."""
    _log.info(message)
