"""Tables as text, CSV and Markdown. Whatever users have named stays plain text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from rich.cells import cell_len

from .sheet import Sheet, Style, lay_out

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_MARKDOWN = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])")
"""An underscore between two letters or digits is never emphasis."""
_PLAIN = Style()


def as_text(table: pd.DataFrame, style: Style = _PLAIN) -> str:
    sheet = lay_out(table, style)
    columns = [(column.title, column.is_number, column.texts) for column in sheet.columns]
    return "\n".join([*(aligned(columns) if sheet.height else ()), *sheet.notes]) + "\n"


def aligned(columns: Iterable[tuple[str, bool, Sequence[str]]]) -> list[str]:
    """Each column, given as a title, whether it is of numbers, and its cells, is as wide as it needs to be.

    The terminal's width is ignored: a cut-off number is a wrong one.
    """
    padded = []
    for title, is_number, texts in columns:
        cells = _padded([title, *texts], is_number)
        padded.append([cells[0], "-" * cell_len(cells[0]), *cells[1:]])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]


def _padded(cells: Sequence[str], to_right: bool, least: int = 0) -> list[str]:
    widths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
    most = max(least, *widths)
    pairs = zip(cells, (" " * (most - width) for width in widths), strict=True)
    return [space + cell if to_right else cell + space for cell, space in pairs]


def as_csv(table: pd.DataFrame, style: Style = _PLAIN) -> str:
    columns = lay_out(table, style, for_reader=False).columns
    return csv_lines([[column.title for column in columns], *zip(*(column.values for column in columns), strict=True)])


def csv_lines(rows: Iterable[Sequence[Any]]) -> str:
    """Numbers in full. Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    lines = []
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(f"'{v}" if isinstance(v, str) and _FORMULA.match(v) else v for v in row)
        lines.append(line.getvalue()[:-2] + "\n")  # only with CRLF as its line end does the writer quote a CR
    return "".join(lines)


def as_markdown(table: pd.DataFrame, style: Style = _PLAIN) -> str:
    sheet = lay_out(table, style)
    blocks = [_pipe_table(sheet)] if sheet.height else []
    return "\n\n".join([*blocks, *map(markdown_text, sheet.notes_with_bold)]) + "\n"


def _pipe_table(sheet: Sheet) -> str:
    padded = []
    for column in sheet.columns:
        texts = [
            f"**{text}**" if bold else markdown_text(text) for text, bold in zip(column.texts, column.bold, strict=True)
        ]
        cells = _padded([markdown_text(column.title), *texts], column.is_number, least=3)
        padded.append([cells[0], "-" * (cell_len(cells[0]) - 1) + (":" if column.is_number else "-"), *cells[1:]])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*padded, strict=True))


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
