"""An experiment, with its frames and changes, as the line of JSON that the program reads."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from typing import Any, Union

import pandas as pd

from ._errors import InputError
from ._frames import Table, is_frame
from ._values import DURATIONS, clock_changes, is_list, is_missing, items_of, plain, with_zone

PathLike = Union[str, "os.PathLike[str]"]
Experiment = Union[PathLike, Mapping[str, Any]]

# A key in hours, or a value within it. A key that ends in `per_teu_h` is a price.
IN_HOURS = re.compile(r"((?<!per_teu)_h|_h_per_teu)(\[\d+\]|\.from|\.to|\.step)*$")


# The keys that take a table, also within a what-if's case.
TABLES = re.compile(
    r"(studies\.what_if\.cases\..+\.)?(services|links|orders|nodes|modes\..+\.distances)"
    r"|studies\.grid\.design|studies\.given\.plans\..+",
    re.DOTALL,
)


def names_a_table(key: str) -> bool:
    return TABLES.fullmatch(key) is not None


class Request:
    def __init__(self, experiment: Experiment, changes: Mapping[str, Any] | None) -> None:
        if not isinstance(experiment, (str, os.PathLike, Mapping)):
            raise InputError(f"an experiment is a path or a dict, not a `{type(experiment).__name__}`")
        changes = {} if changes is None else changes
        if not isinstance(changes, Mapping):
            raise InputError('`set` is a dict by dotted key, such as {"solver.gap": 0.001}')
        keys = experiment if isinstance(experiment, Mapping) else None
        self._time_zero = with_zone(changes.get("time_zero", (keys or {}).get("time_zero")))
        self._tables: list[Table] = []

        # After `--`, a file's name may start with a dash.
        self.arguments = [] if isinstance(experiment, Mapping) else ["--", os.path.expanduser(experiment)]
        content = {"experiment": self._value(keys, ""), "changes": self._value(changes, "")}
        content["frames"] = {table.name: table.as_json() for table in self._tables}
        content["clock_changes"] = clock_changes(self._time_zero)
        try:
            self.line = json.dumps(content, ensure_ascii=False, allow_nan=False).encode() + b"\n"
        except UnicodeEncodeError as error:
            around = error.object[max(error.start - 20, 0) : error.end + 20]
            raise InputError(f"some text is not valid Unicode, near {around!r}") from None

    def explain(self, message: str) -> str:
        """The program's message, with rows named as their frames name them."""
        for table in self._tables:
            message = table.with_labels(message)
        return message

    def _value(self, value: Any, key: str) -> object:
        if value is None:
            return None
        if is_frame(value):
            return self._table(value, key)
        if isinstance(value, Mapping):
            items = {
                str(name): self._value(item, f"{key}.{name}" if key else str(name)) for name, item in value.items()
            }
            if len(items) < len(value):
                raise InputError(f"key `{key}`: two of its keys are the same as text")
            return items
        if isinstance(value, os.PathLike):
            # Text would be relative to the experiment's file, but a Path means what it does anywhere in Python.
            return os.path.abspath(os.path.expanduser(value))
        if is_list(value):
            return [self._value(item, f"{key}[{position}]") for position, item in enumerate(items_of(value))]
        if is_missing(value):
            raise InputError(f"key `{key}`: {value} is no value; give one, or None for the default")
        if isinstance(value, DURATIONS) and key in ("solver.seconds", "solver.total_seconds"):
            return pd.Timedelta(value).total_seconds()
        if isinstance(value, DURATIONS) and not IN_HOURS.search(key):
            raise InputError(f"key `{key}`: this takes no duration; give a number")
        try:
            return plain(value, self._time_zero)
        except TypeError as error:
            raise InputError(f"key `{key}`: {error}") from None

    def _table(self, frame: Any, key: str) -> str:
        if not names_a_table(key):
            raise InputError(f"key `{key}`: this takes no table; for an axis, give one column of the frame")
        table = Table.of(frame, key, self._time_zero)
        # A frame in `set` replaces the experiment's.
        self._tables = [other for other in self._tables if other.name != table.name] + [table]
        return table.name
