"""YAML with every scalar kept as typed, so `007`, `no` and `8:30` mean what their key says they mean."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import yaml

from railpipe.faults import Fault, StudyError


def read_yaml(path: Path) -> Any:
    try:
        return parse_yaml(path.read_text(encoding="utf-8-sig"), str(path))
    except OSError as error:
        raise StudyError(Fault(str(path), f"cannot be read ({error.strerror})", "Check the path.")) from None


def parse_yaml(text: str, source: str) -> Any:
    """Dicts, lists, strings and None."""
    try:
        return _plain(yaml.compose(text, yaml.SafeLoader))
    except yaml.YAMLError as error:
        raise StudyError(Fault(source, f"is not valid YAML: {error}")) from None


def _plain(node: yaml.Node | None) -> Any:
    if isinstance(node, yaml.MappingNode):
        return {key.value: _plain(value) for key, value in node.value}
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item) for item in node.value]
    return None if node is None or node.tag.endswith(":null") else node.value
