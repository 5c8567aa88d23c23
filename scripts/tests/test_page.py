"""report.html in headless Chromium, found on PATH or named by CHROMIUM."""

import os
import re
import shutil
from itertools import combinations
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from bench.generate import PAPER, Shape, write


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
    return list(pd.read_parquet(results / "routes.parquet").query("plan_id == @plan_id").path)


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
    legs = pd.read_parquet(paper / "legs.parquet")
    runs = (legs.service_id + legs.run.astype(str)).groupby([legs.plan_id, legs.order_id]).sum()
    moved = [path for path, differs in zip(routes(paper, second), runs[first] != runs[second], strict=True) if differs]
    assert moved
    expect(page.locator("#moves td:last-child")).to_contain_text(moved)


@pytest.mark.parametrize("width", [1200, 380])
def test_a_what_if_or_a_given_plan_opens_beside_the_baseline(visit, sweep, hostile, tmp_path, width):
    case = f"studies.what_if.cases={{'{hostile}': {{modes.road.closed: true}}, rush: {{orders.2.due_h: 33}}}}"
    sweep(PAPER.with_name("questions.yaml"), "--out", tmp_path / "out", "--set", case)
    page = visit(tmp_path / "out", width)
    expect(page.locator(".compromise")).to_have_count(1)
    expect(page.locator(".pays")).to_have_count(3)
    expect(page.locator("#what_if tbody tr").nth(1)).to_contain_text(f"{hostile}No plan: order `1` has no route")

    rush = pd.read_parquet(tmp_path / "out" / "what_if.parquet").iloc[-1]
    page.get_by_role("button", name="rush").click()
    expect(page.locator("#plan h2")).to_have_text("rush")
    expect(page.locator("#routes td:last-child")).to_have_text(routes(tmp_path / "out", rush.plan_id))
    expect(page.locator("#moves h3")).to_contain_text(f"{rush.orders_rerouted:.0f} of 8 orders moved from the baseline")
    expect(page.locator("#timeline .due title").nth(1)).to_have_text("Due at 33 h")

    for name, first_route in (("today", "1 –road truck-1-8→ 8"), ("10 TEU more on truck-7-9", "truck-1-")):
        page.get_by_role("button", name=name).press("Enter")
        expect(page.locator("#plan h2")).to_have_text(name)
        expect(page.locator("#routes td:last-child").first).to_contain_text(first_route)
    assert page.locator("b").count() == 0


@pytest.mark.parametrize("width", [1200, 380])
def test_stops_lots_charges_and_terminals_are_shown(visit, sweep, tmp_path, width):
    sweep(PAPER.with_name("through.yaml"), "--out", tmp_path / "out")
    page = visit(tmp_path / "out", width)
    cells = pd.read_parquet(tmp_path / "out" / "baseline.parquet")
    plan_id = cells.query("credibility_level == 0.8 and w_emission == 0.2").plan_id.item()
    plans, paths, terminals = (
        pd.read_parquet(tmp_path / "out" / f"{name}.parquet").query(f"plan_id == '{plan_id}'")
        for name in ("plans", "routes", "terminal_loads")
    )
    expect(page.locator("#routes tbody tr")).to_have_count(len(paths))
    expect(page.locator("#timeline .aboard")).to_have_count(int(paths.path.str.count(r" \+ ").sum()))
    expect(page.locator("#routes")).to_contain_text(" + ")
    going, cancelled = plans.charged_runs.item(), plans.cancelled_runs.item()
    expect(page.locator("#charged h3")).to_have_text(f"{going} of {going + cancelled} runs with a charge go")
    expect(page.locator("#terminals td:first-child")).to_have_text([f"Terminal {node}" for node in terminals.node])
    expect(page.get_by_role("row", name="Charges for runs")).to_contain_text(f"{plans.cost_fixed.item():,.0f}")


@pytest.mark.parametrize("width", [1200, 380])
def test_the_map_is_true_and_routes_have_dates_and_costs(visit, rhine, width):
    page = visit(rhine, width)
    boxes = {name.text_content(): name.bounding_box() for name in page.locator("#network .name").all()}
    assert len(boxes) == 14 and boxes["Hamburg"]["y"] < boxes["Rotterdam"]["y"] < boxes["Milano"]["y"]
    for a, b in combinations(boxes.values(), 2):
        across = min(a["x"] + a["width"], b["x"] + b["width"]) - max(a["x"], b["x"])
        assert across < 2 or abs(a["y"] - b["y"]) > 12
    expect(page.locator("#network")).to_contain_text("200 km")
    plan_id = pd.read_parquet(rhine / "baseline.parquet").query("credibility_level == 0.8").plan_id.item()
    paths = pd.read_parquet(rhine / "routes.parquet").query(f"plan_id == '{plan_id}'")
    expect(page.locator("#routes td:last-child")).to_have_text(list(paths.path))
    expect(page.locator("#routes td:nth-child(3)").first).to_have_text(f"{paths.depart_at.iloc[0]:%a %-d %b %H:%M}")
    expect(page.locator("#routes td:nth-child(5)").first).to_have_text(f"{paths.cost.iloc[0]:,.0f}")


def test_a_sensitivity_run_opens_its_variants_and_has_no_chart_of_one_dot(visit, sweep, tmp_path):
    sweep(PAPER, "--out", tmp_path / "out", "--set", "studies={grid: {lambda: 1, vary: {demand_factor: [0.5, 1]}}}")
    page = visit(tmp_path / "out")
    expect(page.locator("#front")).to_be_hidden()
    page.get_by_role("button", name="Demand factor = 0.5").click()
    halved = pd.read_parquet(tmp_path / "out" / "grid.parquet").plan_id[0]
    expect(page.locator("#routes td:last-child")).to_have_text(routes(tmp_path / "out", halved))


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
    expect(page.locator("#routes")).to_contain_text("Showing 1 to 40 of 1,000 orders")
    page.fill("input[type=search]", "O999")
    expect(page.locator("#routes tbody tr")).to_have_count(1)


def test_an_infeasible_level_gives_its_reason(visit, sweep, awkward, tmp_path):
    sweep(awkward, "--out", tmp_path / "out", "--set", "demand_factor=9")
    expect(visit(tmp_path / "out").locator("#front")).to_contain_text("too large for any run")


@pytest.fixture
def long_names(sweep, tmp_path):
    """Results with no currency, in which nodes, services and orders differ only far inside their long names."""
    filler = "intermodal container terminal"
    nodes = [f"Port of {filler} {side} {filler}" for side in ("north", "south", "郑州国际陆港")]
    orders = [f"Export {filler} {a} {filler} {b} {filler}" for a in ("2024", "2025") for b in ("dry", "reefer")]
    services = [f"Shuttle {filler} {leg} {filler},rail,{nodes[leg]},{nodes[leg + 1]},500,8,10,1,24" for leg in (0, 1)]
    files = {
        "services.csv": ["id,mode,from,to,distance_km,travel_h,capacity_teu,departure_h,period_h", *services],
        "orders.csv": ["id,origin,destination,release_h,due_h,teu"]
        + [f"{order},{nodes[0]},{nodes[2]},0,90,5" for order in orders],
        "case.yaml": [
            "services: services.csv",
            "orders: orders.csv",
            "modes: {rail: {cost_per_teu_km: 2, emission_kg_per_teu_km: 0.25}}",
            # The orders then need every run that they can take, so no tie decides which are drawn.
            "horizon_h: 49",
            "studies: {front: {}}",
        ],
    }
    for name, lines in files.items():
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
    sweep(tmp_path / "case.yaml", "--out", tmp_path / "out")
    return tmp_path / "out"


@pytest.mark.parametrize("width", [1200, 380])
def test_shortened_names_differ_and_stay_inside_their_charts(visit, long_names, width):
    page = visit(long_names, width)
    labels = page.locator("#plan svg text", has_text="…")
    texts = labels.all_text_contents()
    # Three nodes, four orders and two runs of each service.
    assert len(set(texts)) == len(texts) == 11
    assert all(any(word in text for text in texts) for word in ("north", "south", "郑州"))
    assert labels.evaluate_all("""(labels) => labels.every((label) => {
        const [own, chart] = [label, label.closest("svg")].map((node) => node.getBoundingClientRect());
        return own.left >= chart.left - 1 && own.right <= chart.right + 1;
    })""")


def test_with_no_currency_numbers_are_bare(visit, long_names):
    page = visit(long_names)
    expect(page.locator("#readout")).to_contain_text(": 40,000 and 5,000 kg CO₂. Best at a carbon price of 0 or more a")
    expect(page.locator("#front")).to_contain_text("Cost (thousands)")
    expect(page.get_by_role("cell", name="Total cost", exact=True)).to_be_visible()


@pytest.mark.parametrize("width", [1200, 380])
def test_windows_waits_transfers_and_fuzzy_loads_are_drawn(visit, sweep, options, hostile, tmp_path, width):
    sweep(options, "--out", tmp_path / "out")
    page = visit(tmp_path / "out", width)
    expect(page.locator(".soft title")).to_have_text(["No penalty from 40 h to 48 h", "No penalty from 35 h on"])
    expect(page.locator(".hard title")).to_have_text(["Must not arrive before 30 h", "Must not arrive after 60 h"])
    expect(page.locator(".due title")).to_have_text(["Due at 48 h"])
    expect(page.locator(".transfer title")).to_have_text(["Transfer of 1 h at B", "Transfer of 1 h at C"] * 3)
    waits = page.locator(".wait title", has_text="delivery")
    expect(waits).to_have_text([f"Expected wait of {hours} h before delivery" for hours in (15, 10)])
    # The slack is (−7, 7, 13, 22).
    expect(page.locator(".demand title")).to_have_text(f"(33, 35, 37, 43) {hostile} of (36, 44, 48, 55), necessity 0.5")
    expect(page.locator("#routes td:nth-child(2)")).to_have_text(["(8, 10, 12, 18)", "20", "5"])
    expect(page.locator("#plan")).to_contain_text("Feasible up to necessity level λ = 0.5")
    assert "TEU" not in page.locator("#plan").text_content()
    assert page.locator("b").count() == 0


def test_a_case_with_no_option_shows_none_of_their_marks(visit, paper):
    page = visit(paper)
    expect(page.locator("#timeline .due")).to_have_count(8)
    expect(page.locator(".soft, .hard, .transfer, .demand")).to_have_count(0)


@pytest.mark.parametrize("width", [1200, 380])
def test_with_a_time_zero_the_timeline_shows_dates(visit, sweep, options, tmp_path, width):
    sweep(options, "--out", tmp_path / "out", "--set", "time_zero=2026-02-27 06:00")
    timeline = visit(tmp_path / "out", width).locator("#timeline")
    expect(timeline.locator(".due title")).to_have_text("Due at Sun 1 Mar 06:00")
    expect(timeline).to_contain_text("27 Feb 2026 to 1 Mar 2026")
    # 1 March begins 42 hours after time 0, and the order is released at 0 and due at 48.
    midnight = float(timeline.locator("text", has_text=re.compile("^1 Mar$")).get_attribute("x"))
    released = float(timeline.locator("rect", has_text="Released").first.get_attribute("x"))
    due = float(timeline.locator(".due").get_attribute("d")[1:].split(",")[0])
    assert (midnight - released) / (due - released) == pytest.approx(42 / 48)


@pytest.mark.parametrize("width", [1200, 380])
def test_a_front_with_a_gap_is_drawn_over_its_lower_bound(visit, sweep, tmp_path, width):
    sweep(PAPER, "--out", tmp_path / "out", "--set", "studies={front: {lambda: 1, gap: 0.02, points: 8}}")
    page = visit(tmp_path / "out", width)
    expect(page.locator("#front .legend")).to_contain_text("Proven within")
    band, chart = (page.locator(part).bounding_box() for part in ("#front .band", "#front svg"))
    assert chart["x"] < band["x"] < band["x"] + band["width"] < chart["x"] + chart["width"]
    assert band["width"] > chart["width"] / 2
    expect(page.locator("#readout")).to_contain_text("Plan within the gap")


SURFACE = PAPER.with_name("surface.yaml")
# Credibilities that differ by no more than this are one level.
SAME_LEVEL = 1e-9


@pytest.fixture(scope="module")
def surface(sweep, tmp_path_factory):
    out = tmp_path_factory.mktemp("surface")
    sweep(SURFACE, "--out", out)
    return out


def shown_plans(page):
    return page.locator(".point").evaluate_all("(marks) => marks.map((mark) => mark.dataset.plan)")


def front_of(table, level):
    """The ids of the plans that hold at the level and that no other of them beats, cheapest first."""
    held = table[table.credibility >= level - SAME_LEVEL].round({"cost": 5, "emission_kg": 5})
    held = held.sort_values(["cost", "emission_kg"])
    return list(held.plan_id[held.emission_kg < held.emission_kg.cummin().shift(fill_value=float("inf"))])


@pytest.mark.parametrize("width", [1200, 380])
def test_the_slider_shows_the_front_at_each_level_on_fixed_axes(visit, surface, width):
    page = visit(surface, width)
    table = pd.read_parquet(surface / "surface.parquet")
    levels = table.credibility[table.credibility.diff().fillna(1) > SAME_LEVEL]
    assert len(levels) == 24
    expect(page.locator("#views")).to_be_hidden()
    expect(page.locator("#level")).to_be_hidden()
    slider = page.get_by_role("slider", name="Credibility level λ")
    expect(slider).to_have_attribute("aria-valuetext", re.compile("^λ = 1: 37 plans"))
    faint = page.locator(".faint").get_attribute("d")
    assert faint.count("M") == len(table)
    slider.press("Home")
    for level in levels:
        front = front_of(table, level)
        assert shown_plans(page) == front
        said, count = re.match(r"λ = (\S+): (\d+) plan", slider.get_attribute("aria-valuetext")).groups()
        assert (float(said), int(count)) == (pytest.approx(level, rel=1e-5), len(front))
        assert page.locator(".faint").get_attribute("d") == faint
        page.keyboard.press("ArrowRight")


def test_a_plan_of_the_surface_is_reached_by_keyboard_and_by_click(visit, surface):
    page = visit(surface)
    front = front_of(pd.read_parquet(surface / "surface.parquet"), 0)
    page.focus("#lambda")
    for key in ("Home", "Tab", "Home", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#routes td:last-child")).to_have_text(routes(surface, front[1]))
    page.locator(f'[data-plan="{front[0]}"]').click()
    expect(page.locator("#routes td:last-child")).to_have_text(routes(surface, front[0]))
    expect(page.locator("#readout")).to_contain_text("Pareto plan, feasible up to λ = ")


def test_a_surface_shares_the_chart_with_fronts_and_grids(visit, sweep, tmp_path):
    studies = "studies={surface: {gap: 0.05}, front: {lambda: 0.5}, grid: {lambda: [0.5, 1]}}"
    sweep(PAPER, "--out", tmp_path / "out", "--set", studies, "--set", "baseline.lambda=0.5")
    page = visit(tmp_path / "out", 380)
    expect(page.locator("#front .legend")).to_contain_text("Part of the surface, proven within 5%")
    on_surface = front_of(pd.read_parquet(tmp_path / "out" / "surface.parquet"), 0.5)
    assert shown_plans(page) == on_surface
    page.check("#view-levels")
    expect(page.locator("#lambda")).to_be_hidden()
    expect(page.locator("#level")).to_be_visible()
    assert shown_plans(page) == list(pd.read_parquet(tmp_path / "out" / "front.parquet").plan_id)
    page.check("#view-surface")
    assert shown_plans(page) == on_surface


def test_a_surface_with_no_plan_gives_its_reason(visit, sweep, tmp_path):
    sweep(SURFACE, "--out", tmp_path / "out", "--set", "demand_factor=9")
    page = visit(tmp_path / "out")
    expect(page.locator("#front")).to_contain_text("The surface has no plan: order `1` has no route")
    expect(page.locator("#lambda")).to_be_hidden()


def test_a_large_surface_says_what_the_slider_leaves_out(visit, sweep, tmp_path):
    # Every service is a plan of the surface, and their capacities make 50 levels.
    services = [f"s{i},road,A,B,1,{100 + i},{900 - i},5,{11 + i % 50},99" for i in range(320)]
    files = {
        "services.csv": [
            "id,mode,from,to,travel_h,cost_per_teu,emission_kg_per_teu,capacity_teu_min,capacity_teu,capacity_teu_max",
            *services,
        ],
        "orders.csv": ["id,origin,destination,release_h,teu", "o,A,B,0,10"],
        "case.yaml": ["services: services.csv", "orders: orders.csv", "modes: {road: {}}", "studies: {surface: {}}"],
    }
    for name, lines in files.items():
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
    sweep(tmp_path / "case.yaml", "--out", tmp_path / "out")
    page = visit(tmp_path / "out")
    expect(page.locator("#notes")).to_contain_text("40 of the surface's 50 levels")
    page.locator("#lambda").press("Home")
    expect(page.locator("#stop")).to_contain_text("300 of 320 plans")
    expect(page.locator(".point")).to_have_count(300)


def test_the_plans_of_carbon_policies_can_be_opened(visit, sweep, tmp_path):
    out = tmp_path / "out"
    sweep(PAPER.with_name("carbon.yaml"), "--out", out)
    page = visit(out)
    chosen = pd.read_parquet(out / "carbon.parquet").dropna(subset="plan_id").sort_values("cost").plan_id.unique()
    assert shown_plans(page) == list(chosen)
    page.locator(f'[data-plan="{chosen[-1]}"]').click()
    expect(page.locator("#routes td:last-child")).to_have_text(routes(out, chosen[-1]))
    expect(page.locator("#readout")).to_contain_text("Chosen by a carbon policy: ")


def test_simulating_other_measures_leaves_the_chart_and_its_plans_alone(visit, sweep, tmp_path):
    experiment, few = PAPER.with_name("measures.yaml"), "studies.simulation.scenarios=100"
    sweep(experiment, "--out", tmp_path / "all", "--set", few)
    sweep(experiment, "--out", tmp_path / "one", "--set", few, "--set", "studies.simulation.measures=[credibility]")
    alone = re.search(r'id="data">(.*?)</script>', (tmp_path / "one" / "report.html").read_text(encoding="utf-8"))
    assert visit(tmp_path / "all").locator("#data").text_content() == alone[1]
