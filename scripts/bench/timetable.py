"""A seeded generator of dense timetables: python -m bench.timetable DIR --terminals N --trains N --orders N."""

import argparse
import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.generate import Row, save

MODES: dict[str, dict[str, Any]] = {
    "road": {
        "cost_per_teu_km": 6,
        "emission_kg_per_teu_km": 1.064,
        "handling_cost_per_teu": 25,
        "handling_h_per_teu": [0.03, 0.06, 0.09],
    },
    "rail": {
        "cost_per_teu_km": 2.025,
        "emission_kg_per_teu_km": 0.262,
        "handling_cost_per_teu": 195,
        "handling_h_per_teu": [0.06, 0.12, 0.18],
        "storage_cost_per_teu_h": 3.125,
    },
}
SHORTEST_HAUL_KM = 700


@dataclass(frozen=True)
class Timetable:
    """Daily trains between terminals, unlimited trucks between all of them, and orders released over some days."""

    terminals: int
    trains: int
    orders: int
    days: int
    seed: int = 1
    charged: bool = False

    def __str__(self) -> str:
        return f"{self.terminals} terminals, {self.trains:,} trains, {self.orders:,} orders, {self.days} days"


def spread(column: str, likely: float, low: float, high: float) -> Row:
    points = {f"{column}_min": low * likely, column: likely, f"{column}_max": high * likely}
    return {name: round(value, 1) for name, value in points.items()}


def charges(km: int, teu: Any) -> Row:
    """Of what a train costs and emits when it is 70% full, 60% is a charge."""
    fare, emission = (km * MODES["rail"][rate] for rate in ("cost_per_teu_km", "emission_kg_per_teu_km"))
    variable = {"cost_per_teu": round(0.4 * fare, 1), "emission_kg_per_teu": round(0.4 * emission, 1)}
    return variable | {"fixed_cost": round(0.42 * teu * fare), "fixed_emission_kg": round(0.42 * teu * emission)}


def tables(size: Timetable) -> tuple[list[Row], list[Row]]:
    rng = random.Random(size.seed)
    places = [complex(rng.uniform(0, 1800), rng.uniform(0, 1000)) for _ in range(size.terminals)]
    km = {
        (f"T{start}", f"T{end}"): max(40, round(1.2 * abs(here - there)))
        for start, here in enumerate(places)
        for end, there in enumerate(places)
        if start != end
    }

    def link(name: str, mode: str, ends: tuple[str, str]) -> Row:
        return {"id": name, "mode": mode, "from": ends[0], "to": ends[1], "distance_km": km[ends]}

    services = [
        link("-".join(("truck", *ends)), "road", ends) | spread("travel_h", 1 + km[ends] / 55, 0.9, 1.4) for ends in km
    ]
    # Short links have more trains, so that long hauls need several.
    for number, ends in enumerate(rng.choices(list(km), [1 / length for length in km.values()], k=size.trains)):
        train = link(f"train-{number}", "rail", ends) | spread("travel_h", km[ends] / 70, 0.95, 1.2)
        train |= spread("capacity_teu", rng.randrange(30, 70), 0.8, 1.1)
        train |= charges(km[ends], train["capacity_teu"]) if size.charged else {}
        departure = rng.randrange(96) / 4
        services.append(train | {f"departure_h{end}": departure for end in ("_min", "", "_max")} | {"period_h": 24})

    lanes = [ends for ends, length in km.items() if length >= min(SHORTEST_HAUL_KM, max(km.values()))]
    orders: list[Row] = []
    for number in range(size.orders):
        lane, release = rng.choice(lanes), rng.randrange(24 * size.days)
        due = release + math.ceil(km[lane] / 40) + rng.randrange(12, 48)
        orders.append({"id": f"O{number}", "origin": lane[0], "destination": lane[1]})
        orders[-1] |= {"release_h": release, "due_h": due, "teu": rng.randrange(4, 29)}
    return services, orders


def write(folder: Path, size: Timetable, settings: dict[str, Any]) -> Path:
    """Writes the tables and an experiment, and returns the experiment's path."""
    keys = {"max_legs": 5, "modes": MODES, "penalty": {"early_per_teu_h": 5, "late_per_teu_h": 100}}
    return save(folder, tables(size), keys | settings)


def nine_cells(seconds: float = 20) -> dict[str, Any]:
    study = {"lambda": [0.5, 0.75, 1], "weights": [[1, 0.1], [1, 5], [1, 50]]}
    return {"solver": {"gap": 1e-4, "seconds": seconds}, "studies": {"grid": study}}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for option in ("terminals", "trains", "orders"):
        parser.add_argument(f"--{option}", type=int, required=True)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    print(
        write(
            given.folder, Timetable(given.terminals, given.trains, given.orders, given.days, given.seed), nine_cells()
        )
    )
