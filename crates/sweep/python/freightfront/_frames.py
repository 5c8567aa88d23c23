"""A pandas or polars frame as the cells of a table."""

from __future__ import annotations

import datetime as dt
import numbers
import re
import sys
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ._errors import InputError
from ._values import DURATIONS, is_list, is_missing, plain

# A column's header and its values.
Column = tuple[object, list[Any]]


def is_frame(value: object) -> bool:
    # If polars has not been imported, this cannot be one of its frames.
    polars = sys.modules.get("polars")
    return isinstance(value, (pd.DataFrame, polars.DataFrame, polars.LazyFrame) if polars else pd.DataFrame)


@dataclass(frozen=True)
class Table:
    """What the program gets of a frame."""

    name: str
    header: list[str]
    rows: list[list[float | str | None]]
    row_numbers: list[int]
    # The index, where its labels cannot serve as row numbers. Rows are then numbered by position.
    labels: list[object] | None

    @classmethod
    def of(cls, frame: Any, key: str, clock: dt.tzinfo | None) -> Table:
        name = f"<DataFrame {key}>"
        columns = _pandas_columns(frame, key, name) if isinstance(frame, pd.DataFrame) else _polars_columns(frame)
        index = list(frame.index) if isinstance(frame, pd.DataFrame) else list(range(len(columns and columns[0][1])))
        has_numbers = _are_row_numbers(index)
        row_numbers = [int(label) for label in index] if has_numbers else list(range(len(index)))
        header = [_header(header) for header, _ in columns]
        table = cls(name, header, [[] for _ in index], row_numbers, None if has_numbers else index)
        for _, values in columns:
            for row, value in zip(table.rows, values):
                row.append(_cell(value, clock))
        return table

    def as_json(self) -> dict[str, object]:
        return {"header": self.header, "rows": self.rows, "row_numbers": self.row_numbers}

    def with_labels(self, message: str) -> str:
        """The message with the index label beside each row that it gives by position."""
        labels = self.labels
        if labels is None:
            return message
        place = re.escape(self.name) + r", row (\d+)"
        return re.sub(place, lambda found: f"{found[0]} (index {labels[int(found[1])]!r})", message)


def _are_row_numbers(index: list[Any]) -> bool:
    are_counts = all(isinstance(label, numbers.Integral) and 0 <= int(label) < sys.maxsize for label in index)
    return are_counts and len(set(index)) == len(index)


def _pandas_columns(frame: pd.DataFrame, key: str, name: str) -> list[Column]:
    if frame.columns.nlevels > 1:
        raise InputError(f"{name}: its columns have {frame.columns.nlevels} levels of headers; give each one name")
    # By position, since headers may repeat. An array keeps the type of its numbers, which a series does not.
    columns: list[Column] = [(header, list(frame.iloc[:, at].array)) for at, header in enumerate(frame.columns)]
    index = frame.index
    if key.endswith(".distances"):
        # A matrix names its rows in its index, unless it has a column more, which then holds the names.
        names_in_a_column = len(columns) == len(frame) + 1 and pd.api.types.is_integer_dtype(index)
        return columns if names_in_a_column else [("", list(index)), *columns]
    for level, header in enumerate(index.names):
        if header is not None and header not in frame.columns:
            columns.insert(0, (header, list(index.get_level_values(level))))
    return columns


def _polars_columns(frame: Any) -> list[Column]:
    def values(series: Any) -> list[Any]:
        return list(series.to_numpy() if str(series.dtype) == "Float32" else series.to_list())

    return [(series.name, values(series)) for series in frame.lazy().collect().get_columns()]


def _header(header: object) -> str:
    """As in a cell, the number 1.0 is the name `1`."""
    is_whole = isinstance(header, float) and header.is_integer()
    return str(header).removesuffix(".0") if is_whole else str(header)


def _cell(value: Any, clock: dt.tzinfo | None) -> float | str | None:
    if is_missing(value):
        return None
    if isinstance(value, pd.Interval):
        value = [value.left, value.right]
    if is_list(value):
        return "(" + ", ".join(str(_cell(point, clock)) for point in value) + ")"
    try:
        simple = plain(value, clock)
    except TypeError:
        # It does no harm in an ignored column, and is a name or an error in any other.
        return str(value)
    if isinstance(value, DURATIONS):
        # With its unit, it is refused in a column that is not in hours.
        return f"{simple} h"
    # As text, a long number that serves as a name keeps all its digits.
    return simple if isinstance(simple, float) else str(simple)
