"""Python's, NumPy's and pandas' values as the numbers and text that the program reads."""

from __future__ import annotations

import datetime as dt
import math
import numbers
import re
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

AN_HOUR = pd.Timedelta(hours=1)
DURATIONS = (dt.timedelta, np.timedelta64)
# How NumPy, pandas, Arrow and polars name floats of single precision, also within the name of a type of lists.
SINGLE_PRECISION = re.compile(r"[fF]loat32|\bfloat\b")
# Changes of the clocks are looked for so far ahead. They all fall on a quarter of an hour.
YEARS_OF_CLOCK_CHANGES = 5


def is_missing(value: object) -> bool:
    """None, NaN, NaT or NA."""
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def is_list(value: object) -> bool:
    """Whether it holds values in order, as an array, a range or a series does."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping, Set))


def items_of(values: Any) -> list[Any]:
    """The items of a list, an array or a series. A float32 stays one, where its holder would hand it out widened."""
    if isinstance(values, (pd.Series, pd.Index)):
        values = values.array
    kind = getattr(values, "dtype", getattr(values, "type", None))
    if isinstance(kind, pd.CategoricalDtype):
        kind = kind.categories.dtype
    items = values.to_pylist() if hasattr(values, "to_pylist") else list(values)
    return [_narrowed(item) for item in items] if SINGLE_PRECISION.search(str(kind)) else items


def _narrowed(value: Any) -> Any:
    if isinstance(value, list):
        return [_narrowed(item) for item in value]
    return np.float32(value) if isinstance(value, float) else value


def with_zone(time_zero: object) -> pd.Timestamp | None:
    """Time 0, if it has a time zone."""
    has_zone = isinstance(time_zero, dt.datetime) and not is_missing(time_zero) and time_zero.utcoffset() is not None
    return pd.Timestamp(time_zero) if has_zone and isinstance(time_zero, dt.datetime) else None


def clock_changes(time_zero: pd.Timestamp | None) -> list[tuple[float, float]]:
    """When the clocks of its zone change, in hours from time 0, and the hours by which they are then ahead."""
    if time_zero is None:
        return []
    start = time_zero.tz_convert("UTC")
    moments = pd.date_range(start.floor("15min"), periods=YEARS_OF_CLOCK_CHANGES * 366 * 96, freq="15min")
    offsets = np.array((moments.tz_convert(time_zero.tz).tz_localize(None) - moments.tz_localize(None)) / AN_HOUR)
    changes = np.flatnonzero(np.diff(offsets)) + 1
    return [(float((moments[int(at)] - start) / AN_HOUR), float(offsets[at] - offsets[0])) for at in changes]


def plain(value: object, time_zero: pd.Timestamp | None) -> bool | int | float | str:
    """One value that is not missing. A duration becomes hours. Raises TypeError for what has no such form.

    A moment with a zone becomes what the clocks show in the zone of `time_zero`.
    """
    if isinstance(value, np.ndarray):
        value = value[()]
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, str):
        return value
    # NumPy counts its durations among the integers, so they come first.
    if isinstance(value, DURATIONS):
        return float(pd.Timedelta(value) / AN_HOUR)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, Decimal)):
        # A float32 that prints as 0.1 is meant as 0.1, not as 0.10000000149.
        number = float(str(value)) if isinstance(value, (np.float16, np.float32)) else float(value)
        # JSON has no infinity. As text it is refused, or is "no link" in a table of distances.
        return number if math.isfinite(number) else str(number)
    if isinstance(value, (dt.date, np.datetime64)):
        moment = pd.Timestamp(value)
        # With no zone at time 0, a zone stays in the text, where the program refuses it.
        if moment.tzinfo and time_zero is not None:
            shown = moment.tz_convert(time_zero.tz).tz_localize(None)
            # When the clocks go back they show an hour twice, and the program would take the first.
            if moment > time_zero and shown.tz_localize(time_zero.tz, ambiguous=True) != moment:
                return f"{(moment - time_zero) / AN_HOUR} h"
            moment = shown
        return str(moment.isoformat(sep=" "))
    if isinstance(value, dt.time):
        return value.isoformat()
    raise TypeError(f"a value of type `{type(value).__name__}` cannot be read")
