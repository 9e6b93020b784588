"""Compile kernels before they are called, on a core that would be idle.

An entry is a kernel that Python code calls, and its annotations foretell its arguments. A wrong guess costs only time.
"""

from __future__ import annotations

import ast
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any, get_type_hints

from filelock import Timeout
from numba.core import types

from railpipe.solvers.kernels.kernel import Kernel
from railpipe.solvers.kernels.struct import FloatRows, Floats, Ints

_TYPES = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    Ints: types.int64[::1],
    Floats: types.float64[::1],
    FloatRows: types.float64[:, ::1],
}


def compile_ahead(modules: Sequence[str], number: int) -> None:
    """The worker starts with the search, which is imported last. So the first helper starts with the tree."""
    if hasattr(os, "nice"):
        os.nice(5)
    parent = os.getppid()
    for module in modules:
        import_module(module)
    found = sorted(set(entries()), key=lambda entry: _place(entry, modules))
    start = number * len(found) // 3
    for entry in found[start:] + found[:start]:
        if os.getppid() == parent and (signature := foretold(entry)) is not None:
            with suppress(Timeout), entry._cache.lock.acquire(timeout=0):
                entry.compile(signature)


def entries() -> Iterator[Kernel]:
    """Those that the modules of railpipe imported so far name outside any kernel."""
    for name, module in list(sys.modules.items()):
        if name.startswith("railpipe.") and module and module.__file__:
            tree = ast.parse(Path(module.__file__).read_bytes())
            in_python = (node for node in tree.body if not isinstance(vars(module).get(_name(node)), Kernel))
            for inner in chain.from_iterable(map(ast.walk, in_python)):
                if isinstance(used := _named(inner, vars(module)), Kernel):
                    yield used


def foretold(entry: Kernel) -> tuple[Any, ...] | None:
    hints = [hint for name, hint in get_type_hints(entry.py_func).items() if name != "return"]
    signature = tuple(_TYPES.get(hint) or getattr(hint, "_numba_type_", None) for hint in hints)
    return None if any(kind is None for kind in signature) else signature


def _name(node: ast.AST) -> str:
    return node.name if isinstance(node, ast.FunctionDef) else ""


def _named(node: ast.AST, names: dict[str, Any]) -> Any:
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        return getattr(names.get(node.value.id), "__dict__", {}).get(node.attr)
    return names.get(node.id) if isinstance(node, ast.Name) else None


def _place(entry: Kernel, modules: Sequence[str]) -> tuple[int, int]:
    module = entry.py_func.__module__
    return modules.index(module) if module in modules else -1, entry.py_func.__code__.co_firstlineno
