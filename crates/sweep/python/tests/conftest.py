"""Tests of the installed package. `scripts/test-wheel.sh` installs it and runs them."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[4]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test has its own working and temporary folders, and must leave the latter empty."""
    for name in ("work", "temporary"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    yield
    assert not list((tmp_path / "temporary").iterdir())


@pytest.fixture
def small():
    """A truck and a cheaper train from A to B, and two orders of which the train can take one."""
    services = {
        "id": ["truck", "train"],
        "mode": ["road", "rail"],
        "from": "A",
        "to": "B",
        "distance_km": [100, 120],
        "travel_h": [2.0, 3.0],
        "capacity_teu": [None, 12],
        "departure_h": [None, 8],
    }
    orders = {"id": ["x", "y"], "origin": "A", "destination": "B", "release_h": 0.0, "due_h": 20.0, "teu": [10, 5]}
    return {
        "services": pd.DataFrame(services),
        "orders": pd.DataFrame(orders),
        "modes": {
            "road": {"cost_per_teu_km": 6, "emission_kg_per_teu_km": 1},
            "rail": {"cost_per_teu_km": 2, "emission_kg_per_teu_km": 0.25},
        },
        "penalty": {"late_per_teu_h": 0},
        "studies": {"grid": None},
    }


@pytest.fixture
def hard(small):
    """Orders that vie for alike trains, too many for any proof."""
    k, n = np.arange(40), np.arange(250)
    trains = {"id": k, "distance_km": 100 + k * 37 % 90, "travel_h": 1 + k * 11 % 40, "capacity_teu": 71 + k * 13 % 47}
    truck = {"id": ["truck"], "distance_km": 900, "travel_h": 9}
    services = pd.concat([pd.DataFrame(trains), pd.DataFrame(truck)], ignore_index=True)
    orders = {"release_h": 0, "due_h": 10 + n * 7 % 41, "teu": 11 + n * 5 % 19 + n * 317 % 1000 / 1000}
    return {
        "services": services.assign(**{"mode": "road", "from": "A", "to": "B"}),
        "orders": pd.DataFrame(orders).assign(origin="A", destination="B"),
        "modes": {"road": small["modes"]["road"]},
        "penalty": {"early_per_teu_h": 30, "late_per_teu_h": 50},
        "studies": {"grid": None},
    }
