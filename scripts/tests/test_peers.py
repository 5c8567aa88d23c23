"""Our answers against those of other programs."""

import subprocess

import highspy
import pandas as pd
import polars as pl
import pulp
import pytest
import yaml
from SALib.analyze import sobol as analyze
from SALib.sample import sobol as sample

from bench import arc_peer, route_peer, timetable
from bench.case import Case
from bench.generate import PAPER, Shape, write
from bench.measure import ROOT


def solved_by_highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    # One process can have only one thread count, and the route peer uses this.
    solver.setOptionValue("threads", 1)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    return None if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible else solver.getObjectiveValue()


@pytest.mark.parametrize("name", ["cell.lp", "cell.mps"])
def test_an_export_has_the_objective_of_its_cell(sweep, paper, awkward, tmp_path, name):
    grid = pd.read_parquet(paper / "grid.parquet")
    for row in grid.iloc[::23].itertuples():
        cell = [f"--lambda={row.credibility_level}", f"--weights={row.w_cost},{row.w_emission}"]
        sweep("export", awkward, *cell, "--to", tmp_path / name)
        assert solved_by_highs(tmp_path / name) == pytest.approx(row.objective, rel=1e-10)
    for factor in (2, 9):
        sweep("export", awkward, f"--set=demand_factor={factor}", "--to", tmp_path / name)
        assert solved_by_highs(tmp_path / name) is None


@pytest.mark.parametrize("name", ["cell.lp", "cell.mps"])
def test_an_export_with_options_has_the_objective_of_its_cell(sweep, options, tmp_path, name):
    sweep(options, "--out", tmp_path / "out", "--no-figures")
    grid = pd.read_parquet(tmp_path / "out" / "grid.parquet")
    assert grid.plan_id.nunique() > 1
    for row in grid.itertuples():
        sweep("export", options, f"--lambda={row.credibility_level}", "--to", tmp_path / name)
        assert solved_by_highs(tmp_path / name) == pytest.approx(row.objective, rel=1e-10)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_highs_finds_the_same_optima_on_congested_networks(sweep, tmp_path, seed):
    studies = {"grid": {"lambda": [0.3, 1], "weights": [[1, 1], [1, 50]]}}
    experiment = write(tmp_path, Shape(35, seed, load=1.3), {"studies": studies})
    sweep(experiment, "--out", tmp_path / "out", "--no-figures")
    case = Case.read(experiment)
    theirs = route_peer.grid(case, [case.routes(order) for order in case.orders])
    assert list(pd.read_parquet(tmp_path / "out" / "grid.parquet").objective) == pytest.approx(theirs, rel=1e-9)


def test_highs_finds_the_same_optima_with_charges(sweep, tmp_path):
    size = timetable.Timetable(terminals=5, trains=14, orders=16, days=2, charged=True)
    studies = {"grid": {"lambda": [0.3, 1], "weights": [[1, 0.1], [1, 20]]}}
    experiment = timetable.write(tmp_path, size, {"max_legs": 3, "studies": studies})
    sweep(experiment, "--out", tmp_path / "out", "--no-figures")
    assert pd.read_parquet(tmp_path / "out" / "plans.parquet").charged_runs.min() > 0
    case = Case.read(experiment)
    theirs = route_peer.grid(case, [case.routes(order) for order in case.orders])
    assert list(pd.read_parquet(tmp_path / "out" / "grid.parquet").objective) == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize("name", ["cell.lp", "cell.mps"])
def test_an_export_with_vehicles_charges_lots_and_terminals_has_its_cells_objective(sweep, tmp_path, name):
    through = ROOT / "experiments" / "through.yaml"
    sweep(through, "--out", tmp_path / "out", "--no-figures", "--only", "grid")
    for row in pd.read_parquet(tmp_path / "out" / "grid.parquet").iloc[::3].itertuples():
        cell = [f"--lambda={row.credibility_level}", f"--weights={row.w_cost},{row.w_emission}"]
        sweep("export", through, *cell, "--to", tmp_path / name)
        assert solved_by_highs(tmp_path / name) == pytest.approx(row.objective, rel=1e-10)


def test_highs_finds_the_optimum_of_a_timetable_in_its_export(sweep, tmp_path):
    size = timetable.Timetable(terminals=10, trains=60, orders=60, days=3)
    experiment = timetable.write(tmp_path, size, {"baseline": {"lambda": 0.8, "weights": [1, 20]}})
    sweep(experiment, "--out", tmp_path / "out", "--no-figures")
    sweep("export", experiment, "--to", tmp_path / "cell.lp")
    assert "No route that is left out can be in a better plan" in (tmp_path / "cell.lp").read_text()
    objective = pd.read_parquet(tmp_path / "out" / "baseline.parquet").objective.item()
    assert solved_by_highs(tmp_path / "cell.lp") == pytest.approx(objective, rel=1e-9)


def test_cbcs_own_reader_takes_an_export_of_thousands_of_orders(sweep, tmp_path):
    experiment = write(tmp_path, Shape(orders=4000), {})
    sweep("export", experiment, "--to", tmp_path / "cell.lp")
    assert (tmp_path / "cell.lp").read_text().count("\n\\") > 50_000
    # On this stack, so many comments in a row crash it.
    command = [
        "sh",
        "-c",
        'ulimit -s 2048; exec "$0" "$@"',
        pulp.PULP_CBC_CMD().path,
        tmp_path / "cell.lp",
        "-initialSolve",
    ]
    assert "Optimal objective" in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_papers_own_arc_model_has_the_same_optimum(paper):
    row = pd.read_parquet(paper / "grid.parquet").query("credibility_level == 0.7 and w_emission == 150")
    assert arc_peer.solve(Case.read(PAPER), 0.7, [1, 150]) == pytest.approx(row.objective.item(), rel=1e-7)


def test_salib_through_a_design_gives_the_same_sobol_indices(sweep, tmp_path):
    experiment = ROOT / "experiments" / "sensitivity.yaml"
    ranges = yaml.safe_load(experiment.read_text(encoding="utf-8"))["studies"]["sensitivity"]["parameters"]
    # The design gives a share as text, which SALib samples as a number of percent.
    signs = {key: "%" if isinstance(ends[0], str) else "" for key, ends in ranges.items()}
    ranges = {key: [float(str(end).rstrip("%")) for end in ends] for key, ends in ranges.items()}
    problem = {"num_vars": len(ranges), "names": list(ranges), "bounds": list(ranges.values())}
    samples = sample.sample(problem, 1024, calc_second_order=False, seed=1)
    design = pd.DataFrame(samples, columns=list(ranges))
    (design.astype(str) + pd.Series(signs)).to_csv(tmp_path / "samples.csv")
    sets = [f"--set=studies.grid={{design: '{tmp_path / 'samples.csv'}'}}", "--set=studies.sensitivity.method=sobol"]
    sweep(experiment, "--out", tmp_path / "out", "--no-figures", *sets)

    grid = pd.read_parquet(tmp_path / "out" / "grid.parquet").sort_values("variant")
    assert list(grid["penalty.late_per_teu_h"]) == list(design["penalty.late_per_teu_h"])
    for output, ours in pd.read_parquet(tmp_path / "out" / "sobol.parquet").groupby("output"):
        theirs = analyze.analyze(problem, grid[output].to_numpy(), calc_second_order=False, seed=1)
        for column, key in (("first_order", "S1"), ("total", "ST")):
            assert all(ours[f"{column}_low"] <= theirs[key] + theirs[f"{key}_conf"])
            assert all(ours[f"{column}_high"] >= theirs[key] - theirs[f"{key}_conf"])
            assert list(ours[column]) == pytest.approx(theirs[key], abs=0.05)


def test_highs_finds_the_same_totals_under_taxes_and_caps(sweep, tmp_path):
    size, studies = Shape(50, seed=3), {"front": {"lambda": 1, "points": 2}}
    sweep(write(tmp_path, size, {"studies": studies}), "--out", tmp_path / "out", "--no-figures")
    dirty, clean = pd.read_parquet(tmp_path / "out" / "front.parquet").emission_kg / 1000
    quotas = [clean + share * (dirty - clean) for share in (-0.1, 0.4, 0.8)]
    carbon = {"lambda": 1, "price_per_t": [500, 20000], "quota_t": quotas, "policies": ["tax", "cap"]}
    experiment = write(tmp_path, size, {"studies": {"carbon": carbon}})
    sweep(experiment, "--out", tmp_path / "out", "--no-figures")
    case = Case.read(experiment)
    theirs = route_peer.carbon(case, [case.routes(order) for order in case.orders])
    ours = pl.read_parquet(tmp_path / "out" / "carbon.parquet")["total"].to_list()
    assert ours == [None if total is None else pytest.approx(total, rel=1e-9) for total in theirs]
