"""Adding runs to a folder, and keeping its files few. The caller holds the folder's lock."""

import itertools
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from .folder import Folder
from .reading import open_pieces
from .row import Row
from .schema import SCHEMA, to_table

FLUSH_SECONDS = 1.0
GROUP_ROWS, GROUP_BYTES = 50_000, 32 << 20
FILE_BYTES = 256 << 20
SMALL_FILE_BYTES = FILE_BYTES // 4
FAN_IN = 24
"""So many files of one generation are joined into one of the next: a row is rewritten only a few times."""

Edit = Callable[[pa.Table], pa.Table]
"""Changes some values of a table, or returns that same table."""


class Writer:
    """Stores rows within `FLUSH_SECONDS`, provided that `add` is called now and then, with or without rows."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._rows: list[Row] = []
        self._flushed_at = -FLUSH_SECONDS
        self._generations: dict[int, list[Path]] = {}

    def add(self, rows: Iterable[Row]) -> None:
        self._rows += rows
        if time.monotonic() - self._flushed_at >= FLUSH_SECONDS or len(self._rows) >= GROUP_ROWS:
            self.flush()

    def flush(self) -> None:
        if not self._rows:
            return
        written = write_parts(self._folder, [to_table(self._rows)])
        self._rows, self._flushed_at = [], time.monotonic()
        for generation in itertools.count():
            files = self._generations.setdefault(generation, [])
            files += [path for path in written if path.stat().st_size < SMALL_FILE_BYTES]
            if len(files) < FAN_IN:
                return
            written = write_parts(self._folder, (table for path in files for table in _row_groups(path)))
            while files:
                files.pop().unlink(missing_ok=True)


def compact(folder: Folder, edit: Edit = lambda table: table, edited_columns: tuple[str, ...] = ("run_id",)) -> None:
    """Leave one row a run in few files, with `edit` applied. A crash at any point loses nothing."""
    with open_pieces(folder.path) as pieces:
        changed = {
            piece.path
            for piece in pieces
            if piece.keep is not None or edit(sample := piece.read(edited_columns)) is not sample
        }
        small = {path for path in folder.parts() if path.stat().st_size < SMALL_FILE_BYTES}
        if not changed and len(small) < 2:
            return
        rewritten = changed | small
        write_parts(folder, (edit(piece.read()) for piece in pieces if piece.path in rewritten))
    if set(folder.parts()) - rewritten:  # an empty dataset keeps its one file, which holds the schema
        for path in sorted(rewritten):
            path.unlink(missing_ok=True)


def write_schema_if_empty(folder: Folder) -> None:
    """Other tools refuse a dataset with no file in it."""
    if not folder.parts():
        with folder.replacing(folder.next_part()) as draft, draft.open("wb") as stream:
            pq.write_table(SCHEMA.empty_table(), stream)


def write_parts(folder: Folder, tables: Iterable[pa.Table]) -> list[Path]:
    """Write `tables` as new files, holding one row group in memory at a time."""
    written, groups = [], _regroup(tables)
    for first in groups:
        written.append(folder.next_part())
        with (
            folder.replacing(written[-1]) as draft,
            draft.open("wb") as stream,
            pq.ParquetWriter(stream, SCHEMA, compression="zstd") as writer,
        ):
            for group in itertools.chain([first], groups):
                writer.write_table(group)
                if stream.tell() >= FILE_BYTES:
                    break
    return written


def _row_groups(path: Path) -> Iterator[pa.Table]:
    with path.open("rb") as stream:
        file = pq.ParquetFile(stream)
        yield from (file.read_row_group(group, use_threads=False) for group in range(file.num_row_groups))


def _regroup(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    held: list[pa.Table] = []
    for table in filter(len, tables):
        held.append(table.cast(SCHEMA))
        if sum(map(len, held)) >= GROUP_ROWS or sum(part.nbytes for part in held) >= GROUP_BYTES:
            yield pa.concat_tables(held)
            held = []
    if held:
        yield pa.concat_tables(held)
