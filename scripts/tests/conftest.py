"""Checks that need other tools: a browser, notebooks, LaTeX, HiGHS and SALib. They use the dev build."""

import subprocess

import pytest

from bench.generate import PAPER
from bench.measure import TARGET


def runner(program):
    def run(*arguments, codes=(0,)):
        done = subprocess.run([TARGET / "debug" / program, *arguments], capture_output=True, text=True)
        assert done.returncode in codes, done.stderr
        return done.stderr

    return run


@pytest.fixture(scope="session")
def sweep():
    return runner("sweep")


@pytest.fixture(scope="session")
def report():
    return runner("report")


@pytest.fixture(scope="session")
def rhine(sweep, tmp_path_factory):
    out = tmp_path_factory.mktemp("rhine")
    sweep(PAPER.with_name("rhine-danube.yaml"), "--out", out)
    return out


@pytest.fixture(scope="session")
def paper(sweep, tmp_path_factory):
    out = tmp_path_factory.mktemp("paper")
    sweep(PAPER, "--out", out)
    return out


@pytest.fixture(scope="session")
def hostile():
    return '<b>&"</script><!-- \\ End: 郑州'


@pytest.fixture
def awkward(sweep, hostile, tmp_path):
    """The paper's experiment with the hostile text as its name and currency, a mode, a node, a service and an order."""
    sweep("init", tmp_path / "case")
    cell, scalar = '"' + hostile.replace('"', '""') + '"', f"'{hostile}'"
    for name, edits in {
        "services.csv": {",rail,": f",{cell},", ",1,": f",{cell},", "train-3-6": cell},
        "orders.csv": {",1,": f",{cell},", "\n1,": f"\n{cell},"},
        "experiment.yaml": {"  rail:": f"  {scalar}:", "CNY": scalar, "name: case": f"name: {scalar}"},
    }.items():
        path = tmp_path / "case" / name
        text = path.read_text(encoding="utf-8")
        for old, new in edits.items():
            assert old in text
            text = text.replace(old, new)
        path.write_text(text, encoding="utf-8")
    return tmp_path / "case" / "experiment.yaml"


@pytest.fixture
def options(hostile, tmp_path):
    """An experiment with windows, waits, transfers and fuzzy sizes, whose unit is the hostile text."""
    files = {
        "services.csv": [
            "id,mode,from,to,distance_km,travel_h,capacity_teu_min,capacity_teu,capacity_teu_upto,capacity_teu_max,"
            "departure_h",
            "pickup,road,A,B,100,2,,,,,",
            "train,rail,B,C,500,10,36,44,48,55,12",
            "delivery,road,C,D,100,2,,,,,",
            "direct,road,A,D,650,13,,,,,",
        ],
        "orders.csv": [
            "id,origin,destination,release_h,earliest_h,due_from_h,due_h,latest_h,teu_min,teu,teu_upto,teu_max",
            "timed,A,D,0,30,40,48,60,8,10,12,18",
            "open,A,D,0,,,,,,20,,",
            "from,A,D,0,,35,,,,5,,",
        ],
        "case.yaml": [
            "services: services.csv",
            "orders: orders.csv",
            f"unit: '{hostile}'",
            "measure: necessity",
            "modes:",
            "  road: {cost_per_teu_km: 6, emission_kg_per_teu_km: 1, may_wait: true}",
            "  rail: {cost_per_teu_km: 2, emission_kg_per_teu_km: 0.25}",
            "transfers: {road: {rail: {time_h: [0.5, 1.5]}}}",
            "penalty: {early_per_teu_h: 30, late_per_teu_h: 200}",
            "baseline: {lambda: 0.5}",
            "studies: {grid: {lambda: [0.1, 0.5, 0.6, 1]}}",
        ],
    }
    for name, lines in files.items():
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
    return tmp_path / "case.yaml"
