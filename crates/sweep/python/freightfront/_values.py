"""Python's, NumPy's and pandas' values as the numbers and text that the program reads."""

from __future__ import annotations

import datetime as dt
import math
import numbers
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal

import numpy as np
import pandas as pd

AN_HOUR = pd.Timedelta(hours=1)
DURATIONS = (dt.timedelta, np.timedelta64)


def is_missing(value: object) -> bool:
    """None, NaN, NaT or NA."""
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def is_list(value: object) -> bool:
    """Whether it holds values in order, as an array, a range or a series does."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping, Set))


def clock_of(time_zero: object) -> dt.tzinfo | None:
    """The offset from UTC at time 0, if that has a zone. It is fixed, so hours stay true across summer time."""
    offset = time_zero.utcoffset() if isinstance(time_zero, dt.datetime) and not is_missing(time_zero) else None
    return None if offset is None else dt.timezone(offset)


def plain(value: object, clock: dt.tzinfo | None) -> bool | int | float | str:
    """One value that is not missing. A duration becomes hours. Raises TypeError for what has no such form."""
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
        if moment.tzinfo and clock:
            moment = moment.tz_convert(clock).tz_localize(None)
        return str(moment.isoformat(sep=" "))
    if isinstance(value, dt.time):
        return value.isoformat()
    raise TypeError(f"a value of type `{type(value).__name__}` cannot be read")
