"""CSV files of numbers: element positions and measured responses."""

import csv
import math
import re
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, warn
from ..units import Floats
from .text import PathLike, read_text

_GAPS = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf"}
_SUMMARIES = {"total", "totals", "sum", "mean", "average"}


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]


def read_positions(path: PathLike) -> Floats:
    """Positions, N by 3, from columns named x, y and z; a missing column is zero."""
    header, rows = _read_rows(path)
    names = [re.split(r"[\s_(\[]", cell.lower())[0] for cell in header]
    columns = {axis: names.index(name) for axis, name in enumerate("xyz") if name in names}
    if any(names.count(name) > 1 for name in "xyz"):
        raise InputError(f"{path}: a column's name is repeated; keep one x, one y and one z")
    if not columns:
        if header or any(len(row.cells) != 3 for row in rows):
            raise InputError(f"{path}: no column is named x, y or z; add a header row 'x,y,z'")
        columns = {0: 0, 1: 1, 2: 2}
    positions = np.zeros((len(rows), 3))
    for element, row in enumerate(rows):
        if header and len(row.cells) > len(header):
            raise InputError(f"{path}: line {row.line}: has more values than the header has names")
        if _SUMMARIES & {cell.lower().rstrip(":") for cell in row.cells}:
            raise InputError(f"{path}: line {row.line}: is a summary, not an element; remove it")
        for axis, column in columns.items():
            positions[element, axis] = _value(path, row, column)
            # Skipping the row would renumber every later element.
            if math.isnan(positions[element, axis]):
                raise InputError(f"{path}: line {row.line}: {'xyz'[axis]} is missing; fill it in")
    return positions


def read_responses(path: PathLike) -> Floats:
    """Every complete row, read by position. Rows with gaps are skipped with a warning."""
    header, rows = _read_rows(path)
    lengths = [len(row.cells) for row in rows]
    width = max(lengths)
    if width != len(header) and 2 * lengths.count(width) <= len(rows):
        line = rows[lengths.index(width)].line
        raise InputError(f"{path}: line {line}: has {width} values, more than most rows; mend it")
    table = np.array([[_value(path, row, column) for column in range(width)] for row in rows])
    complete = np.isfinite(table).all(axis=1)
    if not complete.all():
        lines = [str(row.line) for row, good in zip(rows, complete, strict=True) if not good]
        listed = ", ".join(lines[:10]) + (", ..." if len(lines) > 10 else "")
        warn(f"{path}: skipped {len(lines)} of {len(rows)} rows for gaps (line {listed})")
    return table[complete]


def _read_rows(path: PathLike) -> tuple[list[str], list[_Row]]:
    """The header, which may be empty, and the rows from the first with numbers."""
    lines = read_text(path).replace("\N{MINUS SIGN}", "-").splitlines()
    content = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    last = content[-1] if content else ""
    delimiter = next((mark for mark in ";\t," if mark in last), None)
    header: list[str] = []
    rows: list[_Row] = []
    for line, text in enumerate(lines, start=1):
        comment = text.lstrip().startswith("#") and not text.upper().startswith("#N/A")
        try:
            cells = _split(text.lstrip("# ") if comment else text, delimiter)
        except csv.Error as error:
            raise InputError(f"{path}: line {line}: {error}") from None
        if not cells or (comment and (rows or header or len(cells) < 2)):
            continue
        if rows or (not comment and _is_data(cells)):
            rows.append(_Row(line, cells))
        else:
            header = cells
    if not rows:
        raise InputError(f"{path}: has no rows of numbers")
    return header, rows


def _split(text: str, delimiter: str | None) -> list[str]:
    cells = next(csv.reader([text], delimiter=delimiter), []) if delimiter else text.split()
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(cells: list[str]) -> bool:
    # A header may number its elements, and a row may start with a label.
    numeric = [_parse(cell) is not None for cell in cells if cell]
    return sum(numeric) > 0 and (numeric[0] or (len(cells) <= 6 and 2 * sum(numeric) >= len(cells)))


def _parse(cell: str) -> float | None:
    if cell.lower() in _GAPS:
        return math.nan
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _value(path: PathLike, row: _Row, column: int) -> float:
    value = _parse(row.cells[column]) if column < len(row.cells) else math.nan
    if value is None:
        raise InputError(
            f"{path}: line {row.line}, column {column + 1}: {row.cells[column][:40]!r} "
            "is not a number; correct it"
        )
    return value
