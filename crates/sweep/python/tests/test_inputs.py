"""Values arrive exactly, and faults are named as the user knows them."""

import datetime as dt
import tempfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from IPython.lib.pretty import pretty
from SALib.analyze import sobol as analyze
from SALib.sample import sobol as sample

import freightfront as ff


def run(experiment, **changes):
    return ff.run(experiment, set=changes, figures=False)


def refusal(experiment, **arguments):
    with pytest.raises(ff.InputError) as raised:
        ff.run(experiment, **arguments)
    assert tempfile.gettempdir() not in str(raised.value)
    return str(raised.value)


def as_polars(frame):
    def plain(cell):
        # The last polars for Python 3.9 does not know pandas' durations.
        return cell.to_pytimedelta() if isinstance(cell, pd.Timedelta) else cell

    columns = frame.astype(object).where(frame.notna(), None).to_dict("list")
    return pl.DataFrame({name: list(map(plain, cells)) for name, cells in columns.items()}, strict=False)


@pytest.mark.parametrize(
    "convert", [pd.DataFrame, pd.DataFrame.convert_dtypes, as_polars, lambda f: as_polars(f).lazy()]
)
def test_frames_give_the_papers_front_as_its_files_do(root, convert):
    paper = ff.example("paper")
    paper |= {key: convert(paper[key]) for key in ("services", "orders")}
    results = ff.run(paper, only=["front"], figures=False)
    assert (results.front.credibility_level == 1).sum() == 37
    pd.testing.assert_frame_equal(results.front, pd.read_parquet(root / "results/paper/front.parquet"))


@pytest.mark.parametrize("convert", [pd.DataFrame, as_polars])
def test_names_stay_as_they_are(small, convert):
    names = ["007", "NA", "nan", "1e3", 'a,"b";\tc', "郑州 <b>", "Total"]
    orders = pd.DataFrame({"id": names, "origin": "NA", "destination": "007", "release_h": 0, "teu": 1})
    services = small["services"].assign(**{"from": "NA", "to": "007"})
    results = run(small, orders=convert(orders), services=convert(services))
    assert list(results.orders.order_id) == names
    assert set(results.legs.from_node) == {"NA"} and set(results.legs.to_node) == {"007"}


def test_numbers_serve_as_names_with_all_their_digits(small):
    orders = small["orders"].assign(id=[2**62 + 1, 2**62 + 2], origin=1.0, destination=pd.Categorical([2, 2]))
    results = run(small, orders=orders, services=small["services"].assign(**{"from": 1, "to": "2"}))
    assert list(results.orders.order_id) == [str(2**62 + 1), str(2**62 + 2)]


def test_numbers_of_any_type_keep_their_value(small):
    for sizes, wanted in [
        ([0.1 + 0.2, 1.2345678901234567e-5], [0.1 + 0.2, 1.2345678901234567e-5]),
        (np.float32([0.1, 2.7]), [0.1, 2.7]),
        ([Decimal("1.200"), np.int8(3)], [1.2, 3]),
    ]:
        assert list(run(small, orders=small["orders"].assign(teu=sizes)).orders.teu) == wanted
    narrow = as_polars(small["orders"]).with_columns(teu=pl.Series([0.1, 2.7], dtype=pl.Float32))
    assert list(run(small, orders=narrow).orders.teu) == [0.1, 2.7]


@pytest.mark.parametrize(
    "narrow",
    [
        lambda values: pd.Series(values, dtype="float32[pyarrow]"),
        lambda values: pd.Series(values, dtype="Float32"),
        lambda values: pd.Series(values, dtype="float32"),
        lambda values: pd.Series(np.float32(values)).astype("category"),
        lambda values: pd.Index(np.float32(values)),
        lambda values: pl.Series(values, dtype=pl.Float32),
        lambda values: pa.array(values, pa.float32()),
    ],
)
def test_a_float32_is_what_it_prints_as_in_cells_and_axes(small, narrow):
    values = narrow([0.1, 10.1])
    is_pandas = isinstance(values, (pd.Series, pd.Index))
    orders = (
        small["orders"].assign(teu=values)
        if is_pandas
        else as_polars(small["orders"]).with_columns(teu=pl.Series(values))
    )
    results = run(small, orders=orders, **{"studies.grid.vary": {"demand_factor": values}})
    assert list(results.orders.teu) == list(results.grid.demand_factor) == [0.1, 10.1]


def test_so_is_one_within_a_fuzzy_number(small):
    cells = [[0.1, 10.1], [0.1, 10.1]]
    in_pandas = small["orders"].assign(teu=pd.array(cells, dtype=pd.ArrowDtype(pa.list_(pa.float32()))))
    in_polars = as_polars(small["orders"]).with_columns(teu=pl.Series(cells, dtype=pl.List(pl.Float32)))
    for orders in (in_pandas, in_polars):
        assert list(run(small, orders=orders).orders.teu_max) == [10.1, 10.1]


@pytest.mark.parametrize("days", [["Mon", "Wed"], (1, 3), {"Mon", "Wed"}, [True, False, True] + [False] * 4, 1010000])
def test_weekdays_may_be_a_list(small, days):
    results = run(small, services=small["services"].assign(days=[None, days]), time_zero="2026-03-02")
    assert results.services.days[1] == "Mon Wed" and "train" in set(results.legs.service_id)


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT])
def test_any_missing_value_is_an_empty_cell(small, missing):
    orders = small["orders"].assign(due_h=pd.Series([missing, 7], dtype=object))
    blank = pd.DataFrame([[missing] * orders.shape[1]], columns=orders.columns, index=[2], dtype=object)
    assert list(run(small, orders=pd.concat([orders, blank])).orders.due_h.fillna(-1)) == [-1, 7]


def test_a_cell_may_hold_a_fuzzy_number(small):
    cells = [pd.Interval(1.5, 2.5), np.array([2, 3, 4.5])]
    services = run(small, services=small["services"].assign(travel_h=cells)).services
    assert services[["travel_h_min", "travel_h_max"]].to_numpy().tolist() == [[1.5, 2.5], [2, 4.5]]


@pytest.mark.parametrize("convert", [pd.DataFrame, as_polars])
def test_durations_are_hours_and_moments_count_from_time_zero(small, convert):
    services = small["services"].assign(
        travel_h=pd.to_timedelta(["7h", "1D 30min"]), departure_h=[None, dt.time(8, 30)]
    )
    orders = small["orders"].assign(
        release_h=pd.to_timedelta([0, 90], unit="min"), due_h=pd.to_datetime(["2026-03-02 18:00:36", None])
    )
    changes = {"time_zero": np.datetime64("2026-03-01T06:00"), "horizon_h": np.timedelta64(3, "D")}
    results = run(small, services=convert(services), orders=convert(orders), **changes)
    assert list(results.services.travel_h) == [7, 24.5] and results.services.departure_h[1] == 2.5
    assert list(results.orders.release_h) == [0, 1.5] and results.orders.due_h[0] == 36.01
    assert results.settings["experiment"]["horizon_h"] == 72


def test_a_duration_takes_the_unit_of_its_key(small):
    minutes = pd.to_timedelta([6, 30], unit="min")
    changes = {"solver.seconds": minutes[0], "studies.grid.vary": {"modes.road.handling_h_per_teu": minutes}}
    results = run(small, **changes)
    assert results.settings["experiment"]["solver"]["seconds"] == 360
    assert list(results.grid["modes.road.handling_h_per_teu"]) == [0.1, 0.5]
    design = pd.DataFrame({"modes.road.handling_h": minutes})
    assert list(run(small, **{"studies.grid.design": design}).grid["modes.road.handling_h"]) == [0.1, 0.5]
    for key in ("demand_factor", "penalty.late_per_teu_h"):
        assert f"key `{key}`: this takes no duration" in refusal(small, set={key: minutes[0]})
        assert f"column `{key}`" in refusal(small, set={"studies.grid.design": pd.DataFrame({key: minutes})})
    assert "column `late_per_teu_h`" in refusal(small, set={"orders": small["orders"].assign(late_per_teu_h=minutes)})


def test_hours_stay_true_across_zones_and_summer_time(small):
    time_zero = pd.Timestamp("2026-03-28 12:00", tz="Europe/Berlin")
    due = [pd.Timestamp("2026-03-29 12:00", tz="Europe/Berlin"), pd.Timestamp("2026-03-29 12:00", tz="UTC")]
    small["orders"]["due_h"] = due
    assert list(run(small, time_zero=time_zero).orders.due_h) == [23, 25]
    assert "has a time zone" in refusal(small, set={"time_zero": dt.date(2026, 3, 28)})


@pytest.mark.parametrize(("zero", "monday"), [("2026-03-27", "2026-03-30"), ("2026-10-23", "2026-10-26")])
@pytest.mark.parametrize("zone", ["Europe/Berlin", None])
@pytest.mark.parametrize("timetable", [{"days": [None, "Mon"]}, {"period_h": [None, 24]}])
@pytest.mark.filterwarnings("ignore:.*hides a better route")
def test_a_timetable_follows_the_clock_when_it_changes(small, zero, monday, zone, timetable):
    def service(release):
        orders = small["orders"].head(1).assign(release_h=pd.Timestamp(f"{monday} {release}", tz=zone))
        orders = orders.assign(due_h=None, latest_h=pd.Timestamp(f"{monday} 20:00", tz=zone))
        services = small["services"].assign(departure_h=[None, dt.time(8)], **timetable)
        results = run(small, services=services, orders=orders, time_zero=pd.Timestamp(zero, tz="Europe/Berlin"))
        return results.legs.service_id[0]

    assert [service("07:59"), service("08:01")] == ["train", "truck"]


def test_the_hour_that_comes_twice_keeps_its_two_times(small):
    due = pd.to_datetime(["2026-10-25 00:30", "2026-10-25 01:30"], utc=True).tz_convert("Europe/Berlin")
    results = run(small, orders=small["orders"].assign(due_h=due), time_zero=pd.Timestamp("2026-10-25", tz=due.tz))
    assert list(results.orders.due_h) == [2.5, 3.5]
    assert results.settings["clock_changes"][0] == [3, -1]


def test_a_pivot_of_origins_by_destinations_is_a_matrix(small):
    for origin, destinations in [("A", ["B", "C"]), (1, [2, 3])]:
        pivot = pd.DataFrame({"from": origin, "to": destinations, "km": [50, 70]}).pivot(
            index="from", columns="to", values="km"
        )
        orders = small["orders"].assign(origin=origin, destination=destinations)
        for distances in (pivot, pivot.reset_index()):
            road = small["modes"]["road"] | {"speed_kmh": 60, "distances": distances}
            assert run(small, services=None, orders=orders, modes={"road": road}).baseline.cost[0] == 6 * (500 + 350)
    road["distances"] = pd.DataFrame([[0, 50], [50, 0]], columns=["A", "B"])
    assert "the names of its rows are missing" in refusal(small, set={"modes": {"road": road}})


def test_the_services_and_orders_of_results_read_back(small):
    first = ff.run(ff.example("windows"), only="grid", figures=False)
    again = ff.run(
        ff.example("windows") | {"services": first.services, "orders": first.orders}, only="grid", figures=False
    )
    pd.testing.assert_frame_equal(first.grid, again.grid)

    small["orders"].astype({"teu": "int32", "due_h": "float32"}).assign(Remarks=pd.Timestamp("2026-03-01")).to_parquet(
        "orders.parquet"
    )
    read = run(small, orders="orders.parquet", columns={"ignore": ["Remarks"]})
    pd.testing.assert_frame_equal(read.orders, run(small).orders)


def test_frames_have_the_limits_of_files(small):
    many = pd.DataFrame(np.zeros((800_001, 5)), columns=["origin", "destination", "release_h", "due_h", "teu"])
    wordy = small["orders"].assign(remark="x" * (17 << 20))
    for orders in (many, pl.from_pandas(many).lazy(), wordy):
        assert "over 4000000 cells or 32 MB of text" in refusal(small | {"orders": orders})


def test_check_shows_each_column_as_it_was_read(small):
    services = small["services"].assign(Minutes=[90, 180]).drop(columns="travel_h")
    changes = {"services": services, "columns.services": {"travel_h": "Minutes"}, "time_zero": "2026-03-02 06:00"}
    checked = ff.check(small, set=changes)
    columns = checked.columns.set_index(["table", "column"])
    travel = columns.loc["services", "travel_h"]
    assert list(travel[["header", "unit", "converted_from", "least", "greatest"]]) == [
        "Minutes",
        "h",
        "minutes",
        1.5,
        3,
    ]
    assert columns.loc["orders", "due_h"].greatest_text == "Tue 2026-03-03 02:00"
    assert "h, from minutes" in pretty(checked) and checked["Case"].startswith("2 nodes")


def test_a_named_index_is_a_column(small):
    for orders in (small["orders"].set_index("id"), small["orders"].set_index(["id", "origin"], drop=False)):
        assert list(run(small, orders=orders).orders.order_id) == ["x", "y"]


def test_a_matrix_has_its_nodes_in_its_index_or_its_first_column(small):
    matrix = pd.DataFrame([[0, 50, np.inf], [50, 0, 70], [np.nan, 70, 0]], index=[1.0, 2.0, 3.0], columns=[1.0, 2, 3])
    orders = small["orders"].assign(origin=1, destination=3)
    in_polars = pl.DataFrame({"": [1, 2, 3], "1": [0, 50, None], "2": [50, 0, 70], "3": [None, 70, 0]})
    for distances in (matrix, matrix.reset_index(), in_polars):
        road = small["modes"]["road"] | {"speed_kmh": 60, "distances": distances}
        assert run(small, services=None, orders=orders, modes={"road": road}).baseline.cost[0] == 15 * 120 * 6


def test_arrays_are_axes(small):
    grid = {
        "lambda": np.linspace(0.1, 0.7, 4),
        "weights": np.array([[1, 0], [1, 2]]),
        "vary": {"demand_factor": pd.Series([0.5, 1]), "max_legs": range(1, 3), "penalty.late_per_teu_h": np.array(3)},
    }
    rows = run(small, **{"studies.grid": grid, "both_ways": np.False_, "solver.gap": np.float32(0.001)}).grid
    assert len(rows) == 32 and sorted(set(rows.credibility_level)) == list(grid["lambda"])


def test_a_design_is_a_frame(root):
    problem = {"num_vars": 2, "names": ["demand_factor", "lambda"], "bounds": [[0.8, 1.0], [0.5, 1]]}
    design = pd.DataFrame(sample.sample(problem, 8, seed=1), columns=problem["names"])
    grid = ff.run(root / "experiments/paper.yaml", set={"studies": {"grid": {"design": design}}}).grid
    assert list(grid.demand_factor) == list(design.demand_factor)
    assert list(grid.credibility_level) == list(design["lambda"])
    assert analyze.analyze(problem, grid.cost.to_numpy())["ST"].min() > 0


def test_files_are_found_from_the_working_folder_and_can_be_replaced_by_frames(small, root):
    small["orders"].to_csv("orders.csv", index=False)
    for orders in ("orders.csv", Path("orders.csv")):
        assert len(run(small | {"orders": orders}).orders) == 2
    fewer = ff.example()["orders"].head(3)
    assert len(run(root / "experiments/paper.yaml", orders=fewer, studies=None).orders) == 3


def test_a_fault_names_the_frame_its_row_and_its_column(small):
    bad = small["orders"].assign(teu=[10, -5])
    for orders, row in [
        (bad, "row 1"),
        (as_polars(bad), "row 1"),
        (bad.set_axis([40, 17]), "row 17"),
        (bad.set_axis([3, 3]), "row 1 (index 3)"),
        (bad.set_index("id"), "row 1 (index 'y')"),
    ]:
        assert refusal(small | {"orders": orders}) == f"<DataFrame orders>, {row}, column `teu`: -5 is negative"


@pytest.mark.parametrize(
    ("change", "parts"),
    [
        (lambda orders: orders.assign(teu=[1, np.inf]), ["row 1, column `teu`", "inf"]),
        (lambda orders: orders.assign(teu=[True, False]), ["row 0, column `teu`", "`True`"]),
        (lambda orders: orders.assign(teu=[{1}, 2]), ["row 0, column `teu`", "{1}"]),
        (lambda orders: orders.assign(teu=pd.Timedelta(hours=2)), ["row 0, column `teu`", "not `h`"]),
        (lambda orders: orders.assign(origin=["A", None]), ["row 1, column `origin`", "empty"]),
        (lambda orders: orders.assign(due_h=pd.Timestamp("2026-03-01")), ["column `due_h`", "`time_zero`"]),
        (lambda orders: orders.iloc[:0], ["<DataFrame orders>"]),
        (
            lambda orders: orders.rename(columns={"teu": "size"}),
            ["orders>: the column `teu` is missing", "\n  orders:"],
        ),
        (lambda orders: pd.concat([orders, orders.teu], axis=1), ["the column `teu` stands twice"]),
        (lambda orders: pd.concat({"all": orders}, axis=1), ["2 levels of headers"]),
        (lambda orders: pl.DataFrame(), ["<DataFrame orders>: the table is empty"]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*is ignored")
def test_a_bad_frame_is_refused(small, change, parts):
    message = refusal(small | {"orders": change(small["orders"])})
    assert all(part in message for part in parts), message


@pytest.mark.parametrize(
    ("arguments", "part"),
    [
        ({"set": {"solver.gap": 2}}, "the argument `set`, key `solver.gap`: 2 is outside [0, 1]"),
        ({"set": {"demand_factr": 2}}, "did you mean `demand_factor`?"),
        ({"set": {"demand_factor": np.nan}}, "key `demand_factor`: nan is no value"),
        ({"set": {"demand_factor": np.inf}}, "not a finite number"),
        ({"set": {"studies.grid.lambda": {0.5, 1}}}, "key `studies.grid.lambda`: a value of type `set`"),
        ({"set": {"name": pd.DataFrame()}}, "key `name`: this takes no table"),
        ({"set": {"name": "\ud800"}}, "not valid Unicode"),
        ({"set": {"modes": {1: {}, "1": {}}}}, "key `modes`: two of its keys"),
        ({"set": {"studies.grid.design": pd.DataFrame({"lambda": [1, None, 0.5]})}}, "row 1: the row has no values"),
        ({"set": ["solver.gap=0.1"]}, "`set` is a dict"),
        ({"only": "fronts"}, "invalid value 'fronts' for `only`"),
        ({"only": ["front"]}, "`only` names `front`, which the experiment does not have"),
        ({"only": []}, "`only` names no study"),
        ({"jobs": 0}, "`jobs`"),
    ],
)
def test_a_bad_argument_is_refused(small, arguments, part):
    message = refusal(small, **arguments)
    assert part in message and "--" not in message, message


def test_a_bad_experiment_is_refused_with_all_its_faults(small):
    assert refusal(small | {"max_leg": 2, "max_legs": -1}).split("\n") == [
        "the experiment, key `max_leg`: unknown key; did you mean `max_legs`?",
        "the experiment, key `max_legs`: -1 is outside [1, 1000]",
    ]
    assert refusal("-nowhere.yaml").startswith("-nowhere.yaml: cannot be read")
    assert "a path or a dict, not a `DataFrame`" in refusal(small["orders"])
