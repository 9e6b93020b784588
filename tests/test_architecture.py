"""Imports run one way, as docs/architecture.md lays the packages out."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "railpipe"


def layers():
    table = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").split("| package |")[1].split("\n\n")[0]
    rows = [row.split("|")[1] for row in table.splitlines()[2:]]
    return {name: layer for layer, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row)}


def imports():
    for path in PACKAGE.rglob("*.py"):
        owner = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if not owner.startswith("_"):
            found = re.findall(r"^ *(?:from|import) railpipe\.(\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
            yield owner, set(found) - {owner}


def test_every_package_is_in_the_table_and_imports_only_from_those_above_it():
    layer = layers()
    assert {owner for owner, _ in imports()} == layer.keys()
    assert {(owner, used) for owner, all_used in imports() for used in all_used if layer[used] >= layer[owner]} == set()


def test_the_verifier_uses_nothing_but_the_railway():
    assert set().union(*(used for owner, used in imports() if owner == "verifier")) == {"railway", "times"}
