"""The usual peer: the paper's big-M arc model in PuLP with CBC. python -m bench.arc_peer grid EXPERIMENT"""

import json
import sys
from pathlib import Path
from typing import Any

from pulp import PULP_CBC_CMD, LpProblem, LpSolutionOptimal, LpVariable, lpSum

from bench.case import SLACK, Case, Order, assured, mean

BIG_M = 1000


def add_order(model: LpProblem, case: Case, name: str, order: Order, level: float) -> tuple[list[Any], Any]:
    """Adds one order's flow and timing. Returns whether it takes each run, and its cost for one TEU."""
    nodes = sorted({run.tail for run in case.runs} | {run.head for run in case.runs})
    takes = [LpVariable(f"x_{name}_{number}", cat="Binary") for number in range(len(case.runs))]
    time: dict[str, list[Any]] = {
        node: [LpVariable(f"y_{name}_{number}_{point}", 0) for point in range(3)] for number, node in enumerate(nodes)
    }
    for point in time[order.origin]:
        model += point == order.release
    costs = []
    for number, (run, x) in enumerate(zip(case.runs, takes, strict=True)):
        off, handling = BIG_M - BIG_M * x, run.handling_for(order.teu)
        loaded = [at + hours for at, hours in zip(time[run.tail], handling, strict=True)]
        for start, travel, unload, end in zip(run.leaves or loaded, run.takes, handling, time[run.head], strict=True):
            model += start + travel + unload <= end + off
            model += start + travel + unload >= end - off
        costs.append(run.price * x)
        if run.leaves:
            slack = [leaves - ready for leaves, ready in zip(run.leaves, loaded[::-1], strict=True)]
            waits = [LpVariable(f"z_{name}_{number}_{point}", 0) for point in range(3)]
            for wait, point in zip(waits, slack, strict=True):
                model += wait + off >= point
            model += assured(slack, level) + off >= 0
            costs.append(run.storage * mean(waits))
    for node in nodes:
        out = [x for run, x in zip(case.runs, takes, strict=True) if run.tail == node]
        back = [x for run, x in zip(case.runs, takes, strict=True) if run.head == node]
        model += lpSum(out) - lpSum(back) == {order.origin: 1, order.destination: -1}.get(node, 0)
    model += lpSum(takes) <= case.settings["max_legs"]
    early, late = LpVariable(f"early_{name}", 0), LpVariable(f"late_{name}", 0)
    model += early + mean(time[order.destination]) >= order.due
    model += mean(time[order.destination]) - late <= order.due
    return takes, lpSum(costs) + order.early * early + order.late * late


def solve(case: Case, level: float, weights: list[float]) -> float | None:
    model = LpProblem()
    flows = [(order.teu, *add_order(model, case, str(k), order, level)) for k, order in enumerate(case.orders)]
    loads = [lpSum(teu * takes[number] for teu, takes, _ in flows) for number in range(len(case.runs))]
    for run, load in zip(case.runs, loads, strict=True):
        if run.holds:
            model += load <= assured(run.holds, level) + SLACK
    emission = lpSum(run.emission * load for run, load in zip(case.runs, loads, strict=True))
    model += weights[0] * lpSum(teu * cost for teu, _, cost in flows) + weights[1] * emission
    model.solve(PULP_CBC_CMD(msg=False, gapRel=0))
    return float(model.objective.value()) if model.sol_status == LpSolutionOptimal else None


if __name__ == "__main__":
    given = Case.read(Path(sys.argv[2]))
    print(json.dumps([solve(given, level, weights) for level, weights in given.cells()]))
