"""What-ifs, bottlenecks and given plans, with frames."""

import pandas as pd
import pytest

import freightfront as ff

PLANS = pd.DataFrame(
    {
        "plan": ["by road", "by road", "by rail", "by rail", "mixed", "mixed"],
        "order_id": ["x", "y"] * 3,
        "service_id": ["truck", "truck", "train", "train", "train", "truck"],
    }
)


def test_evaluate_prices_plans_as_a_run_does_and_compares_nothing(small):
    table = ff.evaluate(small, PLANS)
    assert list(table.cost) == [15 * 600, 15 * 240, 10 * 240 + 5 * 600]
    assert list(table.feasible) == [True, False, True] and "overfull, with 15 of 12 TEU" in table.reason[1]
    assert table.gap.isna().all() and table.cost_saving.isna().all()

    given = ff.run(small, set={"studies.given.plans": {"plans": PLANS}}, figures=False).given
    priced = ["name", "plan", "cost", "emission_kg", "credibility", "feasible", "reason", "objective", "plan_id"]
    pd.testing.assert_frame_equal(table[priced], given[priced])
    assert list(table.columns) == list(given.columns) and list(given.on_front) == [False, False, True]

    roomier = ff.evaluate(small, {"a": PLANS, "b": PLANS.tail(2)}, set={"services.train.capacity_teu": "125%"})
    assert roomier.feasible.all() and list(roomier.name) == ["a", "a", "a", "b"]
    with pytest.raises(ff.InputError, match="row 1, column `service_id`: unknown service `barge`"):
        ff.evaluate(small, PLANS.replace({"service_id": {"truck": "barge"}}))


def test_our_own_legs_are_a_file_of_plans():
    case = ff.example("rhine-danube")
    results = ff.run(case, only="grid", figures=False)
    table = ff.evaluate(case, results.legs)
    assert list(table.plan_id) == list(results.plans.plan_id) and list(table.cost) == list(results.plans.cost)


def test_a_what_if_may_bring_frames(small):
    cases = {
        "v1.5": {"orders": small["orders"].head(1)},
        "closed": {"nodes": pd.DataFrame({"name": ["A"], "closed": [True]}), "services.train.closed": True},
    }
    results = ff.run(small, set={"studies": {"what_if": {"cases": cases}, "bottlenecks": {}}}, figures=False)
    assert list(results.what_if.cost) == [5400, 2400, 9000] and list(results.what_if.orders_rerouted) == [0, 0, 1]
    more = results.bottlenecks.query("change == 'add_capacity'")
    assert (list(more.name), list(more.cost)) == (["train"], [3600])
