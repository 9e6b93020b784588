"""A job that does a batch of tasks. One that fails, or even crashes its process, does not stop the others."""

from __future__ import annotations

import ctypes
import gc
import json
import logging
import multiprocessing
import signal
import sys
from pathlib import Path
from typing import Any

from railpipe.faults import StudyError
from railpipe.pipeline.folder import ResultsFolder
from railpipe.pipeline.jobs.log import start_logging, stop_for
from railpipe.progress import progress

# These signals come from the task itself. Any other comes from outside, and the job may be tried again.
_CRASHES = {
    -getattr(signal, name) for name in ("SIGSEGV", "SIGABRT", "SIGFPE", "SIGBUS", "SIGILL") if hasattr(signal, name)
}


def run_batch(order_file: Path, cores: int, log: Path) -> dict[str, str]:
    """The message of each task that failed, by key."""
    order = json.loads(order_file.read_bytes())
    tasks, failures = order["tasks"], {}
    current = multiprocessing.RawValue(ctypes.c_int, 0)
    while current.value < len(tasks):
        receiver, sender = multiprocessing.Pipe(duplex=False)
        worker = multiprocessing.Process(target=_work, args=(order_file, cores, log, current, sender))
        worker.start()
        sender.close()
        try:
            while True:
                failures.update(receiver.recv())
        except EOFError:
            worker.join()
        finally:
            worker.kill()  # SCIP catches Ctrl-C, and would go on to store the solve that it cut short.
        if worker.exitcode in _CRASHES and current.value < len(tasks):
            failures[tasks[current.value]["key"]] = f"the solver crashed ({signal.strsignal(-(worker.exitcode or 0))})"
            current.value += 1
        elif worker.exitcode and current.value < len(tasks):
            sys.exit(1)
    return failures


def _work(order_file: Path, cores: int, log: Path, current: Any, sender: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The job stops its worker.
    from railpipe.pipeline.jobs.steps import Steps
    from railpipe.pipeline.jobs.store import Store

    order = json.loads(order_file.read_bytes())
    tasks, store = order["tasks"], Store(ResultsFolder.of_order(order_file), order["code"])
    steps = Steps(store, Path(order["study"]), cores)
    terminal = start_logging(log)
    gc.set_threshold(100_000)  # Building railways makes many small objects and few cycles.
    while current.value < len(tasks):
        task = tasks[current.value]
        # A task with a failed one upstream is left out: that failure is the one to tell.
        if not store.has(task["key"]) and all(map(store.has, task["upstream"].values())):
            terminal.subject = f"{task['stage']} of {task['scenario']}"
            progress(f"{task['stage']} of {task['scenario']}, {current.value + 1} of {len(tasks)} in this job")
            try:
                steps.do(task)
            except StudyError as error:
                sender.send({task["key"]: str(error)})
            except (OSError, MemoryError) as error:
                stop_for(error, terminal)
            except Exception as error:
                logging.getLogger("railpipe").debug("it failed", exc_info=True)
                sender.send({task["key"]: f"{type(error).__name__}: {error}. The details are in logs/{log.name}."})
        current.value += 1
