"""A pandas or polars frame as the cells of a table."""

from __future__ import annotations

import math
import numbers
import re
import sys
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ._errors import InputError
from ._values import DURATIONS, is_list, is_missing, items_of, plain

# A column's header and its values.
Column = tuple[object, list[Any]]
# A frame with more cells is sent as its size alone, for the program to refuse. This must not be below its limit.
MOST_CELLS = 4_000_000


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
    cells: int

    @classmethod
    def of(cls, frame: Any, key: str, time_zero: pd.Timestamp | None) -> Table:
        name = f"<DataFrame {key}>"
        if not isinstance(frame, pd.DataFrame):
            # A lazy frame is not computed past the limit.
            frame = frame.lazy().head(MOST_CELLS // max(len(frame.lazy().head(0).collect().columns), 1) + 1).collect()
        height, width = frame.shape
        if height * width > MOST_CELLS:
            return cls(name, [], [], [], None, height * width)

        columns = _pandas_columns(frame, key, name) if isinstance(frame, pd.DataFrame) else _polars_columns(frame)
        index = list(frame.index) if isinstance(frame, pd.DataFrame) else list(range(height))
        has_numbers = _are_row_numbers(index)
        row_numbers = [int(label) for label in index] if has_numbers else list(range(len(index)))
        header = [_header(header) for header, _ in columns]
        table = cls(name, header, [[] for _ in index], row_numbers, None if has_numbers else index, height * width)
        for _, values in columns:
            for row, value in zip(table.rows, values):
                row.append(_cell(value, time_zero))
        return table

    def as_json(self) -> dict[str, object]:
        return {"header": self.header, "rows": self.rows, "row_numbers": self.row_numbers, "cells": self.cells}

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
    # By position, since headers may repeat.
    columns: list[Column] = [(header, items_of(frame.iloc[:, at])) for at, header in enumerate(frame.columns)]
    index = frame.index
    if key.endswith(".distances"):
        return columns if _has_names_in_a_column(frame, name) else [(index.name or "", items_of(index)), *columns]
    for level, header in enumerate(index.names):
        if header is not None and header not in frame.columns:
            columns.insert(0, (header, items_of(index.get_level_values(level))))
    return columns


def _has_names_in_a_column(matrix: pd.DataFrame, name: str) -> bool:
    """Whether a matrix names its rows in its first column, as after `read_csv`, and not in its index."""
    if matrix.index.name is not None or not pd.api.types.is_integer_dtype(matrix.index) or matrix.empty:
        return False
    are_numbers = [_header(header).isdigit() for header in matrix.columns]
    if not pd.api.types.is_numeric_dtype(matrix.iloc[:, 0]) and not are_numbers[0]:
        return True
    if not any(are_numbers):
        raise InputError(f"{name}: the names of its rows are missing; give them as its index or its first column")
    return not are_numbers[0]


def _polars_columns(frame: Any) -> list[Column]:
    return [(series.name, items_of(series)) for series in frame.get_columns()]


def _header(header: object) -> str:
    """As in a cell, the number 1.0 is the name `1`."""
    is_whole = isinstance(header, float) and header.is_integer()
    return str(header).removesuffix(".0") if is_whole else str(header)


def _cell(value: Any, time_zero: pd.Timestamp | None) -> float | str | None:
    # Most cells of a large table are plain numbers.
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if is_missing(value):
        return None
    if isinstance(value, pd.Interval):
        value = [value.left, value.right]
    if is_list(value):
        return "(" + ", ".join(str(_cell(point, time_zero)) for point in items_of(value)) + ")"
    try:
        simple = plain(value, time_zero)
    except TypeError:
        # It does no harm in an ignored column, and is a name or an error in any other.
        return str(value)
    if isinstance(value, DURATIONS):
        # With its unit, it is refused in a column that is not in hours.
        return f"{simple} h"
    # As text, a long number that serves as a name keeps all its digits.
    return simple if isinstance(simple, float) else str(simple)
