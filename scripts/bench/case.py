"""The model in plain Python, as a researcher's script would have it. It reads clean CSV files only."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path
from typing import Any, NamedTuple

import yaml

Triangle = tuple[float, float, float]
SLACK = 1e-9


class Run(NamedTuple):
    tail: str
    head: str
    leaves: Triangle | None
    takes: Triangle
    holds: Triangle | None
    handling: tuple[Triangle, Triangle]
    price: float
    storage: float
    emission: float
    charge: tuple[float, float]

    def handling_for(self, teu: float) -> Triangle:
        (a, b, c), (x, y, z) = self.handling
        return a + teu * x, b + teu * y, c + teu * z


class Order(NamedTuple):
    origin: str
    destination: str
    release: float
    due: float
    teu: float
    early: float
    late: float


class Route(NamedTuple):
    runs: tuple[int, ...]
    cost: float
    emission: float
    slacks: tuple[Triangle, ...]


def mean(n: Any) -> Any:
    """The expected value of three numbers, or of three linear expressions."""
    return 0.25 * n[0] + 0.5 * n[1] + 0.25 * n[2]


def assured(n: Any, level: float) -> Any:
    """The most that n reaches with this credibility."""
    return n[1] + (1 - 2 * level) * (n[2] - n[1] if level <= 0.5 else n[1] - n[0])


def triangle(value: Any) -> Triangle:
    low, likely, high = value if isinstance(value, list) else [value] * 3
    return float(low), float(likely), float(high)


def cell(row: dict[str, str], column: str, factor: Any = 1) -> Triangle | None:
    if not row.get(column):
        return None
    points = [row.get(column + suffix) or row[column] for suffix in ("_min", "", "_max")]
    return triangle([float(point) * scale for point, scale in zip(points, triangle(factor), strict=True)])


def axis(given: Any) -> list[float]:
    if not isinstance(given, dict):
        return given if isinstance(given, list) else [given]
    values = (round(given["from"] + k * given["step"], 12) for k in count())
    return list(takewhile(lambda value: value <= given["to"], values))


def runs_of(row: dict[str, str], mode: dict[str, Any], horizon: float) -> Iterator[Run]:
    fare, emission = (
        float(row.get(column) or float(row["distance_km"]) * mode[f"{column}_km"])
        for column in ("cost_per_teu", "emission_kg_per_teu")
    )
    first = Run(
        row["from"],
        row["to"],
        cell(row, "departure_h"),
        cell(row, "travel_h", mode.get("travel_factor", 1)) or triangle(0),
        cell(row, "capacity_teu", mode.get("capacity_factor", 1)),
        (triangle(mode.get("handling_h", 0)), triangle(mode.get("handling_h_per_teu", 0))),
        fare + 2 * mode.get("handling_cost_per_teu", 0),
        mode.get("storage_cost_per_teu_h", 0),
        emission,
        (float(row.get("fixed_cost") or 0), float(row.get("fixed_emission_kg") or 0)),
    )
    if not (first.leaves and row.get("period_h")):
        yield first
        return
    for shift in axis({"from": 0, "to": horizon - first.leaves[1] + SLACK, "step": float(row["period_h"])}):
        yield first._replace(leaves=triangle([time + shift for time in first.leaves]))


@dataclass
class Case:
    settings: dict[str, Any]
    orders: list[Order]
    runs: list[Run]

    @classmethod
    def read(cls, path: Path) -> "Case":
        settings = {"max_legs": 5, "solver": {}} | yaml.safe_load(path.read_text(encoding="utf-8"))
        services, rows = (
            list(csv.DictReader((path.parent / settings[key]).read_text(encoding="utf-8").splitlines()))
            for key in ("services", "orders")
        )
        orders = []
        for row in rows:
            given = settings["penalty"] | {column: text for column, text in row.items() if text}
            columns = ("release_h", "due_h", "teu", "early_per_teu_h", "late_per_teu_h")
            orders.append(Order(row["origin"], row["destination"], *(float(given[column]) for column in columns)))
        horizon = settings.get("horizon_h", 24 + max(order.due for order in orders))
        runs = [run for row in services for run in runs_of(row, settings["modes"][row["mode"]], horizon)]
        return cls(settings, orders, runs)

    def cells(self) -> list[tuple[float, list[float]]]:
        grid = self.settings["studies"]["grid"]
        return [(level, weights) for level in axis(grid["lambda"]) for weights in grid["weights"]]

    def routes(self, order: Order) -> list[Route]:
        """Every route that might catch its departures."""
        leaving = defaultdict(list)
        for number, run in enumerate(self.runs):
            leaving[run.tail].append((number, run))
        within = [{order.destination}]
        for _ in range(self.settings["max_legs"] - 1):
            within.append(within[-1] | {run.tail for run in self.runs if run.head in within[-1]})
        found = []

        def extend(nodes: tuple[str, ...], time: Triangle, route: Route) -> None:
            if nodes[-1] == order.destination:
                delay = mean(time) - order.due
                cost = route.cost + max(order.late * delay, -order.early * delay)
                found.append(Route(route.runs, order.teu * cost, order.teu * route.emission, route.slacks))
                return
            for number, run in leaving[nodes[-1]]:
                if run.head in nodes or run.head not in within[-len(nodes)]:
                    continue
                h = run.handling_for(order.teu)
                start, cost, slacks = (time[0] + h[0], time[1] + h[1], time[2] + h[2]), run.price, route.slacks
                if run.leaves:
                    slack = (run.leaves[0] - start[2], run.leaves[1] - start[1], run.leaves[2] - start[0])
                    if slack[2] < -SLACK:
                        continue
                    start, slacks = run.leaves, (*slacks, slack)
                    cost += run.storage * mean([max(point, 0) for point in slack])
                end = (start[0] + run.takes[0] + h[0], start[1] + run.takes[1] + h[1], start[2] + run.takes[2] + h[2])
                longer = Route((*route.runs, number), route.cost + cost, route.emission + run.emission, slacks)
                extend((*nodes, run.head), end, longer)

        extend((order.origin,), triangle(order.release), Route((), 0, 0, ()))
        return found
