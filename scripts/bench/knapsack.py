"""A seeded bi-objective knapsack problem as a routing case."""

import random
from pathlib import Path
from typing import Any

from bench.generate import Row, save


def write(folder: Path, items: int, settings: dict[str, Any], seed: int = 1) -> Path:
    """An item that is packed takes the free shuttle. One that is left out goes direct, and pays its two profits."""
    rng = random.Random(seed)
    sizes = [rng.randint(20, 100) for _ in range(items)]

    def service(start: str, end: str, cost: float = 0, emission: float = 0) -> Row:
        row: Row = {"id": f"{start}-{end}", "mode": "road", "from": start, "to": end, "travel_h": 1}
        return row | {"cost_per_teu": cost, "emission_kg_per_teu": emission}

    services = [service("S", "H") | {"capacity_teu": sum(sizes) // 2}]
    orders: list[Row] = []
    for item, size in enumerate(sizes):
        profits = (rng.randint(20, 100) / size for _ in range(2))
        services += [service("H", f"D{item}"), service("S", f"D{item}", *profits)]
        orders.append({"id": item, "origin": "S", "destination": f"D{item}", "release_h": 0, "due_h": 2, "teu": size})
    keys = {"modes": {"road": {}}, "penalty": {"early_per_teu_h": 0, "late_per_teu_h": 0}}
    return save(folder, (services, orders), keys | settings)
