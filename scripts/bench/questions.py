"""The benchmark of `bottlenecks` and `given`."""

import csv
import random
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from bench import measure

Row = dict[str, Any]
CORES = 2


def assignment(row: Row, services: dict[str, Row], extra_teu: float) -> str:
    """The `--set` that makes the change of one row of `bottlenecks`."""
    if row["change"] != "add_capacity":
        return f"{'nodes' if row['change'] == 'close_node' else 'services'}.{row['name']}.closed=true"
    points = [services[row["name"]][f"capacity_teu{end}"] + extra_teu for end in ("_min", "", "_upto", "_max")]
    return f"services.{row['name']}.capacity_teu={points}"


def each_from_nothing(experiment: Path, sets: list[str], rows: list[Row], gap: float) -> float:
    """The seconds that a run for each change takes, two at a time. It stops if one disagrees with its row."""
    plain = [*sets, "--set=studies=null"]
    services = {row["service_id"]: row for row in measure.sweep(experiment, "services", *plain)[1]}

    def solve(row: Row) -> None:
        with tempfile.TemporaryDirectory() as out:
            change = f"--set={assignment(row, services, extra_teu=10)}"
            command = [str(measure.SWEEP), str(experiment), "--no-figures", "--jobs=1", f"--out={out}", *plain, change]
            subprocess.run(command, check=True, capture_output=True)
            own, other = row["objective"], pq.read_table(Path(out) / "baseline.parquet").to_pylist()[0]["objective"]
        if (own is None) != (other is None) or (own and abs(own / other - 1) > 1.01 * gap + 1e-7):
            raise RuntimeError(f"a run of its own gives {other} for {row}")

    started = time.perf_counter()
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(solve, rows))
    return time.perf_counter() - started


def write_population(experiment: Path, path: Path, plans: int) -> None:
    """Plans that take each order's route from a random point of the front, as a genetic algorithm's crossover does."""
    routes: dict[str, dict[str, list[Row]]] = {}
    for leg in measure.sweep(experiment, "legs", "--only=front")[1]:
        routes.setdefault(leg["order_id"], {}).setdefault(leg["plan_id"], []).append(leg)
    choices, rng = [list(of_order.values()) for of_order in routes.values()], random.Random(1)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["plan", "order_id", "service_id", "run"])
        for plan in range(plans):
            for of_order in choices:
                writer.writerows([plan, leg["order_id"], leg["service_id"], leg["run"]] for leg in rng.choice(of_order))
