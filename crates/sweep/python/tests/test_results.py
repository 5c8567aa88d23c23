"""What a run gives back, and what it leaves on disk."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest

import freightfront as ff


def test_a_run_with_no_folder_leaves_nothing_and_holds_everything(root):
    results = ff.run(root / "experiments/paper.yaml", set={"demand_factor": 1.1}, only=["front"])
    assert os.listdir() == []
    assert results.settings["experiment"]["demand_factor"] == 1.1
    assert results.tables == [
        "front",
        "legs",
        "loads",
        "orders",
        "plans",
        "routes",
        "services",
        "solves",
        "terminal_loads",
    ]
    assert results.front is results["front"] and "front" in dir(results)
    point = results.front.dropna(subset="plan_id").iloc[-1]
    legs = results.plan(point.plan_id)
    assert set(legs.plan_id) == {point.plan_id} and legs.order_id.nunique() == 8
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(results)).front, results.front)


def test_what_is_not_there_is_named_beside_what_is(small):
    results = ff.run(small, figures=False)
    with pytest.raises(AttributeError, match="no table `front`, only baseline, grid"):
        _ = results.front
    for plan_id in ("p0", None, results.grid.plan_id):
        with pytest.raises(KeyError, match="no plan"):
            results.plan(plan_id)
    with pytest.raises(KeyError, match="none were drawn"):
        results.figure("figure3_pareto")
    with pytest.raises(KeyError, match="only figure3_pareto"):
        ff.run(small).figure("figure3")


def test_a_figure_shows_itself_and_can_be_saved(root):
    figure = ff.load(root / "results/paper").figure("figure3_pareto")
    assert figure._repr_png_().startswith(b"\x89PNG") and "<svg" in figure._repr_svg_()
    assert len(figure.points) >= 37 and repr(figure) == "Figure(name='figure3_pareto')"
    for name in ("figure3_pareto.png", "figure3_pareto.svg"):
        figure.save(name)
        assert Path(name).read_bytes() == (root / "results/paper" / name).read_bytes()
    with pytest.raises(ff.InputError, match="saved as .png, .svg or .pdf"):
        figure.save("figure.eps")
    with pytest.raises(ff.InputError, match='redraw.formats="pdf"'):
        figure.save("figure.pdf")


def test_figures_are_drawn_for_a_journal(small):
    results = ff.run(small | {"figures": {"formats": ["pdf"]}})
    figure = results.figure("figure_network")
    assert figure.pdf.startswith(b"%PDF") and figure._repr_png_() is None
    narrow = results.redraw(width_in=3.5, font_pt=8, formats=["svg"], labels={"cost": "Outlay"})
    svg = narrow.figure("figure3_pareto").svg
    assert 'width="3.5in"' in svg and "Outlay" in svg and narrow.tables == results.tables
    with pytest.raises(ff.InputError, match="`width_in`: 99 is not between 2 and 14"):
        results.redraw(width_in=99)


def test_tables_are_exported(small):
    results = ff.run(small, figures=False)
    assert [path.name for path in results.export("tables", "xlsx")] == ["results.xlsx"]
    with pytest.warns(ff.FreightfrontWarning, match="no geometry"):
        assert {"routes.tex", "routes.csv", "network.geojson"} < {path.name for path in results.export("tables")}
    assert list(pd.read_csv("tables/routes.csv").path) == list(results.routes.path)
    for formats, cause in (("docx", "invalid value 'docx' for `formats`"), ([], "names no format")):
        with pytest.raises(ff.InputError, match=cause):
            results.export("tables", formats)


def test_results_show_their_findings_with_users_text_as_text(small):
    results = ff.run(small | {"currency": "<script>&"})
    assert results.findings[0] == ff.Finding("Best plan", results.findings[0].text, False)
    assert repr(results).startswith("Best plan      5,400.00 <script>& and 800.00 kg")
    assert "5,400.00 &lt;script&gt;&amp; and" in results._repr_html_() and "<script>" not in results._repr_html_()


def test_a_folder_is_written_resumed_and_loaded(small):
    first = ff.run(small, out="-郑州 results", jobs=1)
    assert set(ff.run(small, out=Path("-郑州 results")).solves.settled_by) == {"saved"}
    assert "saved" not in set(ff.run(small, out="-郑州 results", fresh=True).solves.settled_by)
    pd.testing.assert_frame_equal(ff.load("-郑州 results").grid, first.grid)
    assert first.settings["inputs"]["orders"]["file"] == "<DataFrame orders>"


def test_a_tilde_is_the_home_folder_as_in_pandas(small, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    small["orders"].to_csv("~/orders.csv", index=False)
    results = ff.run(small | {"orders": Path("~/orders.csv")}, out="~/out")
    results.save("~/copy")
    ff.load("~/copy").figure("figure3_pareto").save("~/figure.png")
    assert os.listdir() == [] and {"out", "copy", "figure.png"} < set(os.listdir(tmp_path))


def test_nothing_of_the_users_is_overwritten(small):
    Path("mine").mkdir()
    Path("mine/grid.parquet").write_text("my own")
    with pytest.raises(ff.InputError, match="not written by Freightfront"):
        ff.run(small, out="mine")
    results = ff.run(small)
    for in_the_way in ("mine", "mine/grid.parquet"):
        with pytest.raises(ff.InputError, match="in the way"):
            results.save(in_the_way)
    assert Path("mine/grid.parquet").read_text() == "my own"
    results.save("new/folder")
    assert repr(ff.load("new/folder")) == repr(results) and Path("new/folder/report.html").exists()


def test_only_a_whole_folder_is_loaded(small):
    with pytest.raises(ff.InputError, match="not a complete results folder"):
        ff.load("nowhere")
    ff.run(small, out="out")
    Path("out/grid.parquet").write_bytes(Path("out/legs.parquet").read_bytes())
    with pytest.raises(ff.InputError, match="not the table that settings.json lists"):
        ff.load("out")


@pytest.mark.parametrize("version", [1, 2])
def test_a_folder_of_each_release_is_loaded(root, version):
    results = ff.load(root / f"crates/sweep/tests/format-{version}/out")
    assert results.settings["format_version"] == version
    assert all(len(results[table]) for table in ("grid", "front", "steps", "reliability", "legs"))
    for table in ("orders", "services", "legs", "loads"):
        assert results[table].dtypes.equals(pd.read_parquet(root / f"results/paper/{table}.parquet").dtypes)
    assert results.legs["teu_max"].ge(results.legs["teu"]).all()


def test_every_example_is_what_its_file_is(root):
    for path in sorted(root.glob("experiments/*.yaml")):
        example = ff.example(path.stem)
        assert example["name"] == path.stem and isinstance(example["orders"], pd.DataFrame)
        ours, theirs = (ff.run(source, set={"studies": None}, figures=False) for source in (example, path))
        pd.testing.assert_frame_equal(ours.legs, theirs.legs)
    with pytest.raises(ff.InputError, match="nanning-harbin"):
        ff.example("nothing")


def test_a_check_sizes_the_run(small):
    check = ff.check(small, set={"studies.grid.lambda": [0.5, 1]})
    assert check["Case"] == "2 nodes, 2 services, 2 runs, 2 orders"
    assert "\nGrid           2 cells" in repr(check)
    with pytest.raises(ff.InputError, match="`max_legs`"):
        ff.check(small | {"max_legs": 0})


def test_the_commands_are_installed(root):
    scripts = Path(sys.executable).parent
    subprocess.run([scripts / "sweep", root / "experiments/barges.yaml", "--out=out", "--no-figures"], check=True)
    subprocess.run([scripts / "report", "out"], check=True)
    assert "figure3_pareto" in ff.load("out").figures
    assert ff.__version__ in subprocess.check_output([scripts / "sweep", "--version"], text=True)
    assert subprocess.check_output([scripts / "report", "--version"], text=True) == f"report {ff.__version__}\n"
    assert "Usage: report" in subprocess.check_output([scripts / "report", "--help"], text=True)
    refused = subprocess.run([scripts / "report", "--", "-nowhere"], capture_output=True, text=True)
    assert refused.returncode == 2 and "-nowhere" in refused.stderr


def test_the_notebook_runs_and_shows_figures_and_findings(root, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    notebook = nbformat.read(root / "scripts/explore.ipynb", as_version=4)
    nbclient.execute(notebook)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data for data in shown) == 4
    assert any("1,787,112.17 CNY" in data.get("text/html", "") for data in shown)
    assert os.listdir() == []


def test_the_tutorials_notebook_finds_what_the_tutorial_quotes(root, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    notebook = nbformat.read(root / "scripts/tutorial.ipynb", as_version=4)
    nbclient.execute(notebook)
    shown = " ".join(str(output.get("data")) for cell in notebook.cells for output in cell.get("outputs", []))
    tutorial = (root / "docs/tutorial.md").read_text(encoding="utf-8")
    quoted = re.findall(r"\d+,\d{3}\.\d\d", tutorial)
    assert len(quoted) > 20 and [number for number in quoted if number not in shown] == []
    assert {"results.xlsx", "routes.tex", "figure_network.pdf"} <= set(os.listdir("for-the-paper"))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run(root, page):
    blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert isinstance(names["results"], ff.Results)


def test_results_say_which_tables_they_have(small):
    results = ff.run(small, figures=False)
    assert "grid" in results and "front" not in results and list(results) == results.tables


def test_a_full_disk_destroys_nothing_and_blocks_no_second_try(small):
    resource = pytest.importorskip("resource")
    results = ff.run(small)
    figure = results.figure(results.figures[0])
    Path("figure.png").write_bytes(b"earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        for save in (lambda: figure.save("figure.png"), lambda: results.save("saved")):
            with pytest.raises(OSError, match="too large"):
                save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert Path("figure.png").read_bytes() == b"earlier"
    assert sorted(map(str, Path().rglob("*"))) == ["figure.png", "saved"]
    results.save("saved")
    assert ff.load("saved").tables == results.tables
