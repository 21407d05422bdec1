"""Reading the tables in tests."""

import pytest


def column(table, name, key="algorithm"):
    """A column by row, to compare with a dictionary of expected values."""
    return pytest.approx(dict(zip(table[key], table[name], strict=True)), nan_ok=True)


def said(table):
    return " ".join(table.attrs["notes"] + table.attrs["warnings"])
