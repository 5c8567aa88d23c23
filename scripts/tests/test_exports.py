"""Exports and PDF figures, opened with other programs' readers."""

import csv
import json
import re
import shutil
import subprocess
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from shapely.geometry import shape

NAMES = ["=1+1", "50%_&", r"\input{x}#$~^[a]", "Köln Łódź Þ 郑州"]


def printed(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    # poppler reports a damaged file there, and pdflatex the fonts that it makes.
    assert done.returncode == 0 and (command[0] == "pdflatex" or not done.stderr), done.stdout[-2000:] + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def exported(report, rhine, tmp_path_factory):
    out = shutil.copytree(rhine, tmp_path_factory.mktemp("exported") / "out")
    assert report(out, "--export", "xlsx,csv,tex,geojson") == ""
    return out


@pytest.fixture(scope="module")
def odd(sweep, report, tmp_path_factory):
    """The exports of a case whose nodes, modes, services and orders have these names."""
    folder = tmp_path_factory.mktemp("odd")
    first, second = NAMES[:2]
    tables = {
        "services": [{"id": name, "mode": second, "from": first, "to": second, "travel_h": 1} for name in NAMES],
        "orders": [{"id": name, "origin": first, "destination": second, "release_h": 0, "teu": 1} for name in NAMES],
    }
    for name, rows in tables.items():
        pd.DataFrame(rows).to_parquet(folder / f"{name}.parquet")
    rates = {"cost_per_teu_km": 0, "emission_kg_per_teu_km": 0}
    keys = {name: f"{name}.parquet" for name in tables} | {"currency": first, "modes": {second: rates}}
    (folder / "case.yaml").write_text(json.dumps(keys))
    sweep(folder / "case.yaml", "--out", folder / "out")
    warnings = report(folder / "out", "--export", "xlsx,csv,tex,geojson")
    assert "use xelatex or lualatex" in warnings and "no geometry" in warnings
    return folder / "out" / "export"


def test_the_workbook_has_findings_units_dates_and_every_table(exported):
    book = openpyxl.load_workbook(exported / "export" / "results.xlsx")
    assert book.sheetnames[0] == "Findings" and book["Findings"]["A2"].value == "Cheapest plan"
    assert set(json.loads((exported / "settings.json").read_text())["tables"]) < set(book.sheetnames)
    heading, first, *rest = book["Routes, baseline"].values
    assert heading == ("Order", "Size (TEU)", "Route", "Departs", "Arrives", "Cost (EUR)", "CO₂ (kg)")
    assert len(rest) == 29 and isinstance(first[3], datetime)
    assert book["Routes, baseline"].column_dimensions["C"].width > len(first[2])

    sheet = pd.read_excel(exported / "export" / "results.xlsx", "routes")
    routes = pd.read_parquet(exported / "routes.parquet")
    assert list(sheet["cost (EUR)"]) == pytest.approx(list(routes.cost), rel=1e-14)
    assert list(sheet.arrive_at.dt.round("s")) == list(routes.arrive_at)
    assert list(routes.depart_at) == list((datetime(2026, 3, 2) + pd.to_timedelta(routes.depart_h, "h")).dt.round("s"))


def test_csv_files_have_the_values_of_the_tables(exported):
    for name in ("routes", "front", "legs"):
        table = pd.read_parquet(exported / f"{name}.parquet").dropna(axis="columns", how="all")
        dates = [column for column in table if column.endswith("_at")]
        text = pd.read_csv(exported / "export" / f"{name}.csv", parse_dates=dates)
        pd.testing.assert_frame_equal(text[table.columns], table, check_dtype=False, rtol=1e-14)


def typeset(folder, scratch):
    """The text of a document with all the tables, and what LaTeX said of it."""
    inputs = "".join(rf"\input{{{file.name}}}" for file in sorted(folder.glob("*.tex")))
    (scratch / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
    )
    log = printed("pdflatex", "-halt-on-error", "-output-directory", scratch, scratch / "all.tex", cwd=folder)
    return printed("pdftotext", "-layout", scratch / "all.pdf", "-"), log


def test_latex_tables_compile_and_fit_their_pages(exported, tmp_path):
    text, log = typeset(exported / "export", tmp_path)
    assert "Overfull" not in log and "too large" not in log
    assert "(24, 28, 34)" in text and "Duisburg closed" in text
    assert all(f"{cost:,.2f}" in text for cost in pd.read_parquet(exported / "front.parquet").cost)


def test_geojson_has_the_nodes_and_the_routes(exported):
    features = json.loads((exported / "export" / "network.geojson").read_text(encoding="utf-8"))["features"]
    shapes = {(one["properties"]["kind"], one["properties"]["name"]): shape(one["geometry"]) for one in features}
    assert all(geometry.is_valid for geometry in shapes.values())
    assert shapes["node", "Rotterdam"].coords[0] == (4.48, 51.92)
    for order in pd.read_parquet(exported / "orders.parquet").itertuples():
        route = shapes["route", order.order_id].coords
        assert [route[0], route[-1]] == [shapes["node", end].coords[0] for end in (order.origin, order.destination)]


def test_names_stay_text(odd, tmp_path):
    book = openpyxl.load_workbook(odd / "results.xlsx")
    assert [cell.value for cell in book["orders"]["A"][1:]] == NAMES
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    rows = list(csv.DictReader((odd / "orders.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["order_id"] for row in rows] == ["'=1+1", *NAMES[1:]]
    text, _ = typeset(odd, tmp_path)
    assert all(part in text for part in ("=1+1", "50%", r"\input{x}#$", "[U+90D1]"))
    features = json.loads((odd / "network.geojson").read_text(encoding="utf-8"))["features"]
    assert [one["properties"]["name"] for one in features if one["properties"]["kind"] == "route"] == NAMES


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is slow to install")
def test_libreoffice_computes_no_name(odd, tmp_path):
    for name in ("results.xlsx", "orders.csv"):
        command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
        subprocess.run([*command, "--convert-to", "fods", "--outdir", tmp_path, odd / name], check=True)
        text = (tmp_path / name).with_suffix(".fods").read_text(encoding="utf-8")
        assert "=1+1" in text and set(re.findall('table:formula="(.*?)"', text)) <= {"of:=TRUE()", "of:=FALSE()"}


@pytest.mark.parametrize(("width", "size"), [(3.5, 8), (7, 9)])
def test_pdf_figures_have_their_width_their_size_of_text_and_their_fonts(report, rhine, tmp_path, width, size):
    out = shutil.copytree(rhine, tmp_path / "out")
    report(out, f"--width-in={width}", f"--font-pt={size}", "--formats=pdf", "--labels=modes.water=Barge")
    assert len(list(out.glob("*.pdf"))) == len(list(out.glob("*.png"))) > 10
    for path in out.glob("*.pdf"):
        assert re.search(r"DejaVuSans +CID TrueType +Identity-H +yes yes yes", printed("pdffonts", path))
        printed("pdftoppm", "-r", "30", path, tmp_path / "picture")
        page = ElementTree.fromstring(printed("pdftotext", "-bbox", path, "-")).find(".//{*}page")
        assert float(page.get("width")) == pytest.approx(72 * width)
        boxes = [[float(word.get(edge)) for edge in ("xMin", "yMin", "xMax", "yMax")] for word in page]
        for index, (left, top, right, bottom) in enumerate(boxes):
            assert left >= 0 and right <= 72 * width and top >= 0 and bottom <= float(page.get("height")), path.name
            # A line of this font is 1.164 times its size.
            assert any(side == pytest.approx(1.164 * size, rel=0.01) for side in (bottom - top, right - left))
            for other in boxes[:index]:
                assert min(right, other[2]) - max(left, other[0]) < 1 or min(bottom, other[3]) - max(top, other[1]) < 1
    assert "Barge" in printed("pdftotext", out / "figure_network.pdf", "-")
