"""report.html in headless Chromium, found on PATH or named by CHROMIUM."""

import os
import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from bench.generate import Shape, write


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a copy of the page alone, and in the end finds no error and no request but that for the page."""
    page, errors, requests = browser.new_page(), [], []
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    copy = tmp_path / "sent.html"

    def open_page(results, width=1200):
        shutil.copy(results / "report.html", copy)
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(copy.as_uri())
        return page

    yield open_page
    assert (errors, requests) == ([], [copy.as_uri()])
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.close()


def routes(results, plan_id):
    legs = pd.read_parquet(results / "legs.parquet").query("plan_id == @plan_id")
    names = legs.service_id + (" #" + legs.run.astype(str)).where(legs["mode"] == "rail", "")
    return list(names.groupby(legs.order_id, sort=False).agg(" → ".join))


@pytest.mark.parametrize("width", [1200, 380])
def test_choosing_a_level_and_a_point_shows_its_routes(visit, paper, width):
    page = visit(paper, width)
    expect(page.locator("#findings")).to_contain_text("1,787,112.17 CNY")
    expect(page.locator(".point")).to_have_count(37)
    page.select_option("#level", "0.5")
    front = pd.read_parquet(paper / "front.parquet").query("credibility_level == 0.5")
    expect(page.locator(".point")).to_have_count(len(front))
    last = front.plan_id.iloc[-1]
    page.locator(f'[data-plan="{last}"]').click()
    expect(page.locator("#routes td:last-child")).to_have_text(routes(paper, last))
    expect(page.locator("#readout")).to_contain_text("or more CNY a tonne")
    assert page.locator("#network .used").count() > 5


def test_the_keyboard_compares_two_plans(visit, paper):
    page = visit(paper)
    first, second = pd.read_parquet(paper / "front.parquet").query("credibility_level == 1").plan_id[:2]
    page.focus("#level")
    for key in ("Tab", "Home", "Tab", "Enter", "Shift+Tab", "ArrowRight"):
        page.keyboard.press(key)
    moved = [new for old, new in zip(routes(paper, first), routes(paper, second), strict=True) if old != new]
    assert moved
    expect(page.locator("#moves td:last-child")).to_have_text(moved)


def test_names_stay_text(visit, sweep, awkward, hostile, tmp_path):
    sweep(awkward, "--out", tmp_path / "out", "--set", f"studies.grid={{vary: {{'modes.{hostile}.handling_h': 1}}}}")
    page = visit(tmp_path / "out")
    expect(page.locator("h1")).to_have_text(hostile)
    expect(page.locator("#routes td").first).to_have_text(hostile)
    assert page.locator("b").count() == 0
    texts = {path.stem: "".join(ElementTree.parse(path).getroot().itertext()) for path in tmp_path.glob("out/*.svg")}
    assert hostile in texts["figure_vary"]


def test_a_large_case_says_what_it_leaves_out(visit, sweep, tmp_path):
    study = {"grid": {"lambda": {"from": 0.9, "to": 1, "points": 48}, "weights": [[1, 1]]}}
    experiment = write(tmp_path / "case", Shape(1000, max_legs=3), {"solver": {"gap": 0.2}, "studies": study})
    sweep(experiment, "--out", tmp_path / "out")
    page = visit(tmp_path / "out")
    expect(page.locator("#notes")).to_contain_text("40 of the 48 levels")
    expect(page.locator("#routes")).to_contain_text("Showing 1 to 16 of 1,000 orders")
    page.fill("input[type=search]", "O999")
    expect(page.locator("#routes tbody tr")).to_have_count(1)


def test_an_infeasible_level_gives_its_reason(visit, sweep, awkward, tmp_path):
    sweep(awkward, "--out", tmp_path / "out", "--set", "demand_factor=9")
    expect(visit(tmp_path / "out").locator("#front")).to_contain_text("too large for any run")
