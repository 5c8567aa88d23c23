"""A seeded generator of road-rail cases: python -m bench.generate DIR --orders N."""

import argparse
import csv
import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

PAPER = Path(__file__).resolve().parents[2] / "experiments" / "paper.yaml"
Row = dict[str, str | float]


@dataclass(frozen=True)
class Shape:
    """The size of a case. `load` is demand relative to capacity: higher is more congested."""

    orders: int
    seed: int = 1
    load: float = 1.0
    max_legs: int = 4

    @property
    def terminals(self) -> int:
        return min(40, max(4, round(0.8 * math.sqrt(self.orders))))

    @property
    def days(self) -> int:
        return min(14, max(2, round(self.orders**0.3)))


def triangle(rng: random.Random, column: str, likely: float, digits: int) -> Row:
    low, high = likely * rng.uniform(0.8, 0.97), likely * rng.uniform(1.03, 1.25)
    return {f"{column}_min": round(low, digits), column: round(likely, digits), f"{column}_max": round(high, digits)}


def tables(shape: Shape) -> tuple[list[Row], list[Row]]:
    """Customers reach their three nearest terminals by truck, and each other by unlimited direct trucks."""
    rng = random.Random(shape.seed)
    terminals = [f"T{k}" for k in range(shape.terminals)]
    customers = [f"C{k}" for k in range(2 * shape.terminals + 2)]
    place = {node: (rng.uniform(0, 1300), rng.uniform(0, 900)) for node in terminals + customers}
    senders, receivers = customers[::2], customers[1::2]

    def km(start: str, end: str) -> int:
        return round(10 + 1.15 * math.dist(place[start], place[end]))

    def service(mode: str, start: str, end: str, capacity: float | None) -> Row:
        hours = 1 + km(start, end) / (80 if mode == "rail" else 45)
        row: Row = {"id": f"{mode}-{start}-{end}", "mode": mode, "from": start, "to": end}
        row |= {"distance_km": km(start, end), **triangle(rng, "travel_h", hours, 1)}
        return row | (triangle(rng, "capacity_teu", capacity * rng.uniform(0.7, 1.3), 0) if capacity else {})

    orders: list[Row] = []
    for number in range(shape.orders):
        origin = rng.choice(senders)
        destination = max(rng.sample(receivers, 2), key=lambda node: km(origin, node))
        release = rng.randrange(24 * shape.days)
        due = release + rng.randrange(32, 68)
        orders.append({"id": f"O{number}", "origin": origin, "destination": destination})
        orders[-1] |= {"release_h": release, "due_h": due, "teu": rng.randrange(4, 29)}

    demand = 16 * shape.orders / shape.load
    services = []
    for customer in customers:
        for terminal in sorted(terminals, key=lambda node: km(customer, node))[:3]:
            ends = (customer, terminal) if customer in senders else (terminal, customer)
            services.append(service("road", *ends, max(40, demand / len(senders) / 2)))
    for origin, destination in sorted({(str(order["origin"]), str(order["destination"])) for order in orders}):
        services.append(service("road", origin, destination, None))
    lines = [
        (a, b) for a in terminals for b in terminals if km(a, b) > 300 and rng.random() < 0.25 + 2 / len(terminals)
    ]
    for start, end in lines:
        leaves = round(rng.uniform(1, 23), 1)
        timetable: Row = {"departure_h_min": round(leaves - 0.5, 1), "departure_h": leaves}
        timetable |= {"departure_h_max": round(leaves + 0.6, 1), "period_h": 24}
        services.append(service("rail", start, end, max(55 / shape.load, demand / len(lines) / shape.days)) | timetable)
    return services, orders


def save(folder: Path, both: tuple[list[Row], list[Row]], keys: dict[str, Any]) -> Path:
    """Writes the services, the orders and an experiment with these keys, and returns the experiment's path."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in zip(("services", "orders"), both, strict=True):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list({column: None for row in rows for column in row}))
            writer.writeheader()
            writer.writerows(rows)
    experiment = {"name": folder.name, "services": "services.csv", "orders": "orders.csv"} | keys
    path = folder / "experiment.yaml"
    path.write_text(yaml.safe_dump(experiment, sort_keys=False, default_flow_style=None))
    return path


def write(folder: Path, shape: Shape, settings: dict[str, Any]) -> Path:
    """Writes a case with the paper's modes, and returns the experiment's path."""
    keys = {
        "max_legs": shape.max_legs,
        "modes": yaml.safe_load(PAPER.read_text(encoding="utf-8"))["modes"],
        "penalty": {"early_per_teu_h": 20, "late_per_teu_h": 200},
    }
    return save(folder, tables(shape), keys | settings)


def grid(gap: float = 1e-4, seconds: float = 60) -> dict[str, Any]:
    """The settings of an 80-cell grid."""
    weights = [[1, price] for price in (0.1, 1, 2, 5, 10, 20, 50, 200)]
    study = {"lambda": [tenth / 10 for tenth in range(1, 11)], "weights": weights}
    return {"solver": {"gap": gap, "seconds": seconds}, "studies": {"grid": study}}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", type=int, required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--load", type=float, default=1.0, help="demand relative to capacity")
    parser.add_argument("--max-legs", type=int, default=4)
    given = parser.parse_args()
    print(write(given.folder, Shape(given.orders, given.seed, given.load, given.max_legs), grid()))
