"""Checks that need other tools: a browser, notebooks, HiGHS and SALib. They use the dev build of `sweep`."""

import subprocess

import pytest

from bench.generate import PAPER
from bench.measure import TARGET


@pytest.fixture(scope="session")
def sweep():
    def run(*arguments, codes=(0,)):
        done = subprocess.run([TARGET / "debug" / "sweep", *arguments], capture_output=True, text=True)
        assert done.returncode in codes, done.stderr

    return run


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
