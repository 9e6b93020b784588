"""Studies from other tools' formats."""
