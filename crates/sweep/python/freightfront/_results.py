"""The tables, figures and findings of a run, held in memory."""

from __future__ import annotations

import contextlib
import html
import io
import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import InputError, UnprovenWarning, warn
from ._program import call
from ._request import PathLike
from ._writing import fill_folder, replace_file

FIGURE_FORMATS = (".png", ".svg", ".pdf")
# The width of the labels in a summary.
LABEL_WIDTH = 15


@dataclass(frozen=True)
class Finding:
    """A line of the summary. `warning` says whether it is about something unproven, infeasible or failed."""

    label: str
    text: str
    warning: bool


@dataclass(frozen=True)
class Figure:
    """A figure, which shows itself in a notebook. A format in which it was not drawn is empty."""

    name: str
    png: bytes = field(repr=False)
    svg: str = field(repr=False)
    _points: bytes = field(repr=False)
    pdf: bytes = field(default=b"", repr=False)

    @property
    def points(self) -> pd.DataFrame:
        """Exactly what is plotted."""
        return pd.read_parquet(io.BytesIO(self._points))

    def save(self, path: PathLike) -> None:
        """Writes it as PNG, SVG or PDF, by the path's ending."""
        ending = Path(path).suffix.lower()
        content = {".png": self.png, ".svg": self.svg.encode(), ".pdf": self.pdf}.get(ending)
        if content is None:
            raise InputError(f"{os.fspath(path)}: a figure is saved as .png, .svg or .pdf")
        if not content:
            advice = f'take it from `results.redraw(formats="{ending[1:]}")`'
            raise InputError(f"{os.fspath(path)}: this figure was not drawn as {ending}; {advice}")
        replace_file(Path(path).expanduser(), content)

    def _repr_png_(self) -> bytes | None:
        return self.png or None

    def _repr_svg_(self) -> str | None:
        return self.svg or None


class Results:
    """What `run` and `load` return. Each table is an attribute, such as `results.front`, and a pandas DataFrame."""

    def __init__(
        self, files: dict[str, bytes], findings: list[Finding], converted: dict[str, bytes] | None = None
    ) -> None:
        self._files = files
        # The tables of an earlier release with today's columns. The files stay as their hashes describe them.
        self._converted = converted or {}
        self._frames: dict[str, pd.DataFrame] = {}
        self.findings = findings
        self.settings: dict[str, Any] = json.loads(files["settings.json"])

    def _names(self, ending: str) -> list[str]:
        return sorted(name.removesuffix(ending) for name in self._files if name.endswith(ending))

    @property
    def figures(self) -> list[str]:
        """The names of the figures."""
        return [name for name in self._names(".parquet") if name.startswith("figure")]

    @property
    def tables(self) -> list[str]:
        """The names of the tables."""
        return [name for name in self._names(".parquet") if name not in self.figures]

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self.tables:
            raise KeyError(f"these results have no table `{table}`, only {', '.join(self.tables)}")
        if table not in self._frames:
            file = self._converted.get(table) or self._files[f"{table}.parquet"]
            self._frames[table] = pd.read_parquet(io.BytesIO(file))
        return self._frames[table]

    def __contains__(self, table: object) -> bool:
        return table in self.tables

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __getattr__(self, table: str) -> pd.DataFrame:
        # Pickling and notebooks ask for such names, perhaps before there are any files.
        if table.startswith("_"):
            raise AttributeError(table)
        try:
            return self[table]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def plan(self, plan_id: str) -> pd.DataFrame:
        """The legs of a plan, order by order."""
        legs = self["legs"]
        if not isinstance(plan_id, str) or not (legs["plan_id"] == plan_id).any():
            raise KeyError(f"these results have no plan {plan_id!r}; give one value of a table's `plan_id`")
        return legs[legs["plan_id"] == plan_id].reset_index(drop=True)

    def figure(self, name: str) -> Figure:
        """One of `figures`."""
        if name not in self.figures:
            others = f"only {', '.join(self.figures)}" if self.figures else "since none were drawn"
            raise KeyError(f"these results have no figure `{name}`, {others}")
        png, svg, pdf = (self._files.get(name + ending, b"") for ending in FIGURE_FORMATS)
        return Figure(name, png, svg.decode(), self._files[f"{name}.parquet"], pdf)

    def redraw(
        self,
        *,
        width_in: float | None = None,
        font_pt: float | None = None,
        formats: str | Iterable[str] | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> Results:
        """The same results with their figures drawn again. Each argument replaces that key of `figures`."""
        flags = [f"--formats={name}" for name in _listed(formats)]
        flags += [f"--labels={key}={text}" for key, text in (labels or {}).items()]
        flags += [f"--width-in={width_in}"] if width_in is not None else []
        flags += [f"--font-pt={font_pt}"] if font_pt is not None else []
        with self._reported(flags) as folder:
            return Results(_stored(folder), self.findings, self._converted)

    def export(self, folder: PathLike, formats: str | Iterable[str] = ("xlsx", "csv", "tex", "geojson")) -> list[Path]:
        """Writes the tables for spreadsheets, LaTeX and GIS, over any files of the same names. Returns the paths."""
        flags = [f"--export={name}" for name in _listed(formats)]
        if not flags:
            raise InputError("`formats` names no format; leave it out to export them all")
        target = Path(folder).expanduser()
        with self._reported(flags) as scratch:
            files = sorted(file for file in (scratch / "export").iterdir() if not file.name.startswith("."))
            target.mkdir(parents=True, exist_ok=True)
            for file in files:
                replace_file(target / file.name, file.read_bytes())
        return [target / file.name for file in files]

    @contextlib.contextmanager
    def _reported(self, flags: list[str]) -> Iterator[Path]:
        """A temporary folder with the tables, after `report` has run on it."""
        with tempfile.TemporaryDirectory(prefix="freightfront-") as folder:
            fill_folder(
                Path(folder), {name: file for name, file in self._files.items() if not name.startswith("figure")}
            )
            call(["for-python", "report", "--", folder, *flags])
            yield Path(folder)

    def save(self, folder: PathLike) -> None:
        """Writes a results folder, which must be new or empty. It has no saved solves."""
        path = Path(folder).expanduser()
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path}: this is in the way; choose a new or empty folder")
        path.mkdir(parents=True, exist_ok=True)
        # A folder counts as complete once it has its settings, so they come last.
        fill_folder(path, dict(sorted(self._files.items(), key=lambda file: file[0] == "settings.json")))

    def _lines(self) -> list[Finding]:
        contents = {"Tables": self.tables, "Figures": self.figures}
        return [
            *self.findings,
            *(Finding(label, ", ".join(names), False) for label, names in contents.items() if names),
        ]

    def __repr__(self) -> str:
        return "\n".join(f"{line.label:{LABEL_WIDTH}}{line.text}" for line in self._lines())

    def _repr_html_(self) -> str:
        rows = []
        for line in self._lines():
            style = "text-align: left" + ("; color: #d55e00" if line.warning else "")
            label, text = html.escape(line.label), html.escape(line.text)
            rows.append(
                f'<tr><th style="{style}; white-space: nowrap">{label}</th><td style="{style}">{text}</td></tr>'
            )
        # These classes keep a notebook from taking what lies between two dollar signs for a formula.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def _listed(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or [])


def _stored(path: Path) -> dict[str, bytes]:
    """The files of a results folder, and none that the user has put there."""
    tables = json.loads((path / "settings.json").read_bytes())["tables"]
    names = ["settings.json", "report.html", "solves.parquet", *(f"{table}.parquet" for table in tables)]
    for points in path.glob("figure*.parquet"):
        pictures = [points.stem + ending for ending in FIGURE_FORMATS if points.with_suffix(ending).is_file()]
        names += [points.name, *pictures] if pictures else []
    return {name: (path / name).read_bytes() for name in names if (path / name).is_file()}


def load(folder: PathLike) -> Results:
    """Reads a results folder of this or an earlier release, and checks its tables against their hashes.

    Tables have this release's columns, whichever release wrote them.
    """
    path = Path(folder).expanduser()
    with tempfile.TemporaryDirectory() as scratch:
        printed = call(["for-python", "open", "--", str(path), scratch])
        converted = {file.name: file.read_bytes() for file in Path(scratch).iterdir()}
    findings = [Finding(**finding) for finding in json.loads(printed)]
    results = Results(_stored(path), findings, converted)

    unproven = [finding for finding in findings if finding.label in ("Not proven", "Not complete", "Failed")]
    if unproven:
        warn("\n".join(f"{finding.label}: {finding.text}" for finding in unproven), UnprovenWarning)
    return results
