"""Small studies for the tests of tables, plots and pages, and reading what they give."""

import json

import pytest

from stores import row, store


def column(table, name, key="algorithm"):
    """A column by row, to compare with a dictionary of expected values."""
    return pytest.approx(dict(zip(table[key], table[name], strict=True)), nan_ok=True)


def said(table):
    return " ".join(table.attrs["notes"] + table.attrs["warnings"])


AWKWARD_LABELS = (
    "<script>document.title='x'</script>",
    "_a_b_",
    "50% & #1",
    "a|b",
    "[bold]x[/bold]",
    "=1+1",
    "$x^2$ {y} ~ \\z",
    "**q** `r`",
)


def field(path, costs, **values):
    """A folder from each algorithm's costs on the instances i0, i1 and so on. None stands for a failed run."""
    rows = [
        row(f"i{number}", label, objective=cost, status="error" if cost is None else "ok", **values)
        for label, own in costs.items()
        for number, cost in enumerate(own)
    ]
    return store(path, rows)


def awkward_rows():
    """Every name that a user can choose is awkward, and the last algorithm is unchecked."""
    rows = []
    for place, label in enumerate(AWKWARD_LABELS):
        for instance in AWKWARD_LABELS[:2]:
            cost, seconds = 100.0 + place, 1.0 + place
            values = {"objective": cost, "seconds": seconds, "trace": [(seconds / 2, cost, None)]}
            values |= {"metrics": json.dumps({label: place}), "checked": label != AWKWARD_LABELS[-1]}
            rows.append(row(instance, label, instance_group=instance, host=label, **values))
    return [
        *rows,
        row(
            AWKWARD_LABELS[0],
            AWKWARD_LABELS[2],
            1,
            status="error",
            error=AWKWARD_LABELS[0],
            instance_group=AWKWARD_LABELS[0],
        ),
    ]
