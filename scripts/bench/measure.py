"""Timing whole processes."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
SWEEP = TARGET / "release" / "sweep"

# A child's peak memory counts that of its parent, so a small process of its own starts each command.
LAUNCHER = """
import os, sys, time
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - started, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.{2 if self.seconds < 10 else 0}f} s, {self.megabytes:,.0f} MB"


def once(command: list[str]) -> Measured:
    launch = [sys.executable, "-S", "-c", LAUNCHER, *command]
    lines = subprocess.run(launch, cwd=ROOT / "scripts", check=True, stdout=subprocess.PIPE, text=True).stdout
    *output, last = lines.splitlines()
    seconds, peak, code = last.split()
    if code not in ("0", "3"):
        raise RuntimeError(f"{command} ended with status {code}")
    return Measured(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10), "\n".join(output))


def sweep(experiment: Path, table: str, *arguments: str) -> tuple[Measured, list[dict[str, Any]]]:
    """The median of up to nine runs within five seconds, and one of the tables."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(SWEEP), str(experiment), "--fresh", "--no-figures", *arguments]
        runs: list[Measured] = []
        until = time.perf_counter() + 5
        while len(runs) < 9 and time.perf_counter() < until:
            runs.append(once([*command, f"--out={out}/{len(runs)}"]))
        median = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        return median, pq.read_table(Path(out) / "0" / f"{table}.parquet").to_pylist()


def peer(name: str, study: str, experiment: Path) -> tuple[Measured, list[float | None]]:
    run = once([sys.executable, "-m", f"bench.{name}_peer", study, str(experiment)])
    return run, json.loads(run.output)


def export(experiment: Path, model: Path) -> Path:
    once([str(SWEEP), "export", str(experiment), f"--to={model}"])
    return model


def general_peer(solver: str, model: Path, seconds: float) -> tuple[float | None, float]:
    """The objective of its best plan, if it has one, and its bound."""
    run = once([sys.executable, "-m", "bench.general_peer", solver, str(model), str(seconds)])
    objective, bound = json.loads(run.output.splitlines()[-1])
    return objective, bound
