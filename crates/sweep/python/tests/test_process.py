"""Warnings, progress, interrupts and crashes."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import pytest

import freightfront as ff
from freightfront import _program


def wait_until(is_so):
    for _ in range(6000):
        if is_so():
            return
        time.sleep(0.01)
    raise TimeoutError


def children(parent=None):
    listed = subprocess.run(["pgrep", "-x", "sweep", "-P", str(parent or os.getpid())], capture_output=True)
    return [int(pid) for pid in listed.stdout.split()]


def has_saved_a_solve(folder):
    return any(log.stat().st_size for log in Path(folder).glob("**/.saved/*.log"))


def once_a_solve_is_saved(folder, act):
    thread = threading.Thread(target=lambda: (wait_until(lambda: has_saved_a_solve(folder)), act()))
    thread.start()
    return thread


@pytest.fixture
def easy_then_hard(hard):
    """The baseline has room for every order, and the one variant has not."""
    return hard | {"demand_factor": 0.001, "studies": {"grid": {"vary": {"demand_factor": [1]}}}}


def test_warnings_point_at_the_callers_line(small):
    small["orders"] = small["orders"].assign(remark="late", due_h=[20, 1], release_h=[0, 2])
    for call in (ff.run, ff.check):
        with pytest.warns(ff.FreightfrontWarning) as caught:
            call(small)
        assert [warning.filename for warning in caught] == [__file__] * 2
        assert "`remark`" in str(caught[0].message) and "order `y` is due" in str(caught[1].message)


def test_a_warning_made_an_error_stops_the_run(hard):
    hard["orders"]["remark"] = "late"
    with pytest.raises(ff.FreightfrontWarning):
        ff.run(hard)
    assert not children()


def test_an_infeasible_case_is_an_answer(small):
    small["services"]["capacity_teu"] = 1
    results = ff.run(small)
    assert list(results.grid.status) == ["infeasible"] and results.findings[-1].warning


def test_unproven_results_warn_and_a_long_run_shows_progress(hard, capsys):
    with pytest.warns(ff.UnprovenWarning, match="Not proven: .*limit"):
        results = ff.run(hard, set={"solver.seconds": 2}, out="out", progress=True)
    assert list(results.grid.status) == ["limit"]
    assert "grid" in capsys.readouterr().err
    with pytest.warns(ff.UnprovenWarning):
        ff.load("out")


@pytest.mark.parametrize("in_a_notebook", [False, True])
def test_progress_is_shown_only_where_someone_watches(hard, capsys, monkeypatch, in_a_notebook):
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    if in_a_notebook:
        monkeypatch.setitem(sys.modules, "ipykernel", sys)
    with pytest.warns(ff.UnprovenWarning):
        ff.run(hard, set={"solver.seconds": 2}, figures=False)
    assert ("0/1" in capsys.readouterr().err) == in_a_notebook


@pytest.mark.parametrize("out", [None, "out"])
def test_an_interrupt_stops_the_child_and_keeps_its_solves(easy_then_hard, out):
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    easy_then_hard["solver"] = {"seconds": 4}
    thread = once_a_solve_is_saved(out or tempfile.gettempdir(), lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        ff.run(easy_then_hard, out=out)
    thread.join()
    assert not children() and not os.listdir(tempfile.gettempdir())
    with pytest.warns(ff.UnprovenWarning):
        assert ff.run(easy_then_hard, out=out).solves.settled_by[0] == "saved"


def test_a_crash_is_an_error_and_leaves_python_standing(easy_then_hard):
    thread = once_a_solve_is_saved("out", lambda: os.kill(children()[0], signal.SIGKILL))
    with pytest.raises(ff.RunError, match="ended with status -9"):
        ff.run(easy_then_hard, out="out")
    thread.join()


def test_the_child_does_not_outlive_python(easy_then_hard):
    Path("experiment.pickle").write_bytes(pickle.dumps(easy_then_hard | {"solver": {"seconds": 600}}))
    script = "import pandas, freightfront; freightfront.run(pandas.read_pickle('experiment.pickle'), out='out')"
    with subprocess.Popen([sys.executable, "-c", script]) as python:
        wait_until(lambda: has_saved_a_solve("out"))
        (child,) = children(python.pid)
        python.kill()
    # A process that has ended, even one that is not yet reaped, has no program.
    wait_until(lambda: not Path(f"/proc/{child}/exe").exists())
    assert has_saved_a_solve("out")


def test_a_broken_installation_says_so(monkeypatch):
    monkeypatch.setattr(_program, "NAME", "nothing")
    with pytest.raises(ff.RunError, match="install the package again"):
        _program.program.__wrapped__()
