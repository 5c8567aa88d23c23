"""A program written against release 0.3.0, which must work in every later one. Never edit it to make it pass."""

import pandas as pd

import freightfront as ff


def test_a_program_of_release_0_3_0(root):
    frozen = root / "crates/sweep/tests/release-0.3.0"
    stored = ff.load(frozen / "out")
    assert {"what_if", "bottlenecks", "given", "routes", "terminal_loads"} <= set(stored.tables)

    assert "Valid" in ff.check(frozen / "case.yaml", set={"solver.gap": 0})
    results = ff.run(frozen / "case.yaml", only=["what_if"], out="out", jobs=1, fresh=True, progress=False)
    pd.testing.assert_frame_equal(results["what_if"][list(stored.what_if)], stored.what_if)
    assert set(results.plan(results.what_if.plan_id[0]).order_id) == {"A", "B", "C"}
    assert any(finding.label == "What if" and finding.text and not finding.warning for finding in results.findings)

    today = ff.evaluate(frozen / "case.yaml", pd.read_csv(frozen / "today.csv"))
    assert (today.cost[0], today.feasible[0]) == (stored.given.cost[0], True)

    figure = results.redraw(width_in=5, font_pt=8, formats=["png", "pdf"], labels={"cost": "Outlay"}).figure(
        "figure_what_if"
    )
    assert figure.png.startswith(b"\x89PNG") and figure.pdf.startswith(b"%PDF") and len(figure.points) > 0
    assert "routes.tex" in [path.name for path in results.export("tables", ["tex"])]
    results.save("copy")
    assert ff.load("copy").settings == results.settings and "services" in ff.example("rhine-danube")
