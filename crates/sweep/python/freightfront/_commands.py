"""Running and checking experiments, and the examples to start from."""

from __future__ import annotations

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import InputError
from ._program import call
from ._request import Experiment, PathLike, Request, names_a_table
from ._results import LABEL_WIDTH, Results, load

# The saved solves of interrupted runs that had no folder to keep them in, by a hash of the request.
_interrupted: dict[str, dict[str, bytes]] = {}


def run(
    experiment: Experiment,
    *,
    set: Mapping[str, Any] | None = None,
    only: str | Iterable[str] | None = None,
    out: PathLike | None = None,
    jobs: int | None = None,
    figures: bool = True,
    fresh: bool = False,
    progress: bool | None = None,
) -> Results:
    """Runs an experiment's studies.

    Args:
        experiment: The path of a YAML file, or a dict with the same keys. A table may be a pandas or polars frame.
        set: New values by dotted key, such as `{"solver.gap": 0.001}`. None removes a key.
        only: The studies to run. Default: all.
        out: A results folder to write, or to resume. Without it nothing is left on disk.
        jobs: The number of threads. Default: all cores.
        figures: Whether to draw the figures and the page.
        fresh: Whether to ignore saved solves.
        progress: Whether to show a progress bar. Default: in a terminal and in a notebook.

    Raises:
        InputError: With the place and cause of each fault in the input.
        RunError: If the program fails.
    """
    request = Request(experiment, set)
    arguments = ["for-python", "run"]
    if only is not None:
        studies = [only] if isinstance(only, str) else list(only)
        if not studies:
            raise InputError("`only` names no study; leave it out to run them all")
        arguments += [f"--only={study}" for study in studies]
    arguments += [f"--jobs={jobs}"] if jobs is not None else []
    arguments += [] if figures else ["--no-figures"]
    arguments += ["--fresh"] if fresh else []
    if out is None:
        return _run_with_no_folder(arguments, request, progress)
    call([*arguments, f"--out={os.path.expanduser(out)}"], request, progress)
    return load(out)


def _run_with_no_folder(arguments: list[str], request: Request, progress: bool | None) -> Results:
    """Uses a temporary folder. If it is interrupted, its solves stay in memory for the same run to resume from."""
    key = hashlib.sha256(repr(request.arguments).encode() + request.line).hexdigest()
    with tempfile.TemporaryDirectory(prefix="freightfront-") as folder:
        saved = Path(folder, ".saved")
        saved.mkdir()
        for name, content in _interrupted.get(key, {}).items():
            (saved / name).write_bytes(content)
        try:
            call([*arguments, f"--out={folder}"], request, progress)
        except KeyboardInterrupt:
            _interrupted[key] = {log.name: log.read_bytes() for log in saved.glob("*.log")}
            raise
        _interrupted.pop(key, None)
        return load(folder)


class Check(dict[str, str]):
    """The size of a valid experiment and of its run, as a text for each label, and what was read of its tables."""

    #: A row for each column of each table: its `header`, its `unit`, and its `least` and `greatest` value.
    columns: pd.DataFrame
    _tables_text = ""

    def __repr__(self) -> str:
        lines = "".join(f"{label:{LABEL_WIDTH}}{text}\n" for label, text in self.items())
        return (lines + self._tables_text).rstrip()

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        # IPython would else show it as any other dict.
        printer.text(repr(self))


def check(experiment: Experiment, *, set: Mapping[str, Any] | None = None) -> Check:
    """Validates an experiment without solving it. It takes, raises and warns as `run` does."""
    found = json.loads(call(["for-python", "check"], Request(experiment, set)))
    checked = Check(found["lines"])
    checked._tables_text = found["tables_text"]
    checked.columns = pd.DataFrame(
        {"table": table["key"], "file": table["file"], **column}
        for table in found["tables"]
        for column in table["columns"]
    )
    return checked


def evaluate(experiment: Experiment, plans: Any, *, set: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Prices your own plans at the experiment's baseline, and solves nothing. This suits a heuristic's inner loop.

    Args:
        experiment: As for `run`.
        plans: A frame or file with a row for each leg, or a dict of those by name. Each call reads the experiment
            anew, so pass a whole population at once, with a column `plan`.
        set: As for `run`.

    Returns:
        The table `given`, in which the columns that compare with the best plans are null.
    """
    given = {"plans": plans if isinstance(plans, Mapping) else {"plans": plans}}
    request = Request(experiment, {**(set or {}), "studies.given": given})
    with tempfile.TemporaryDirectory(prefix="freightfront-") as folder:
        table = Path(folder, "given.parquet")
        call(["for-python", "evaluate", f"--table={table}"], request)
        return pd.read_parquet(table)


def example(name: str = "paper") -> dict[str, Any]:
    """A shipped example as a dict for `run`, with its tables as pandas frames. A wrong name lists the right ones."""
    with tempfile.TemporaryDirectory(prefix="freightfront-") as folder:
        call(["init", f"--example={name}", "--", folder])
        keys: dict[str, Any] = json.loads(call(["for-python", "keys", "--", os.path.join(folder, "experiment.yaml")]))
        _read_tables(keys, "", Path(folder))
    # With no version it has the latest, so any column that is added to a table is read.
    del keys["format_version"]
    return keys | {"name": name}


def _read_tables(keys: dict[str, Any], prefix: str, folder: Path) -> None:
    """Puts a frame in place of each file's name, at any depth."""
    for key, value in keys.items():
        if isinstance(value, dict):
            _read_tables(value, f"{prefix}{key}.", folder)
        elif names_a_table(prefix + key):
            keys[key] = pd.read_csv(folder / value, index_col=0 if key == "distances" else None)
