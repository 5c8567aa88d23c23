"""The expert's peer: the route model in a HiGHS loop. python -m bench.route_peer STUDY EXPERIMENT"""

import json
import sys
from itertools import accumulate, groupby
from pathlib import Path

import highspy
import numpy as np

from bench.case import SLACK, Case, Route, assured, axis


class Model:
    """The routes that are feasible at one level. Rows 0 and 1 can cap cost and emission.

    A run with a charge has a column of its own, and a linking row for each order that could take it.
    """

    def __init__(self, case: Case, routes: list[list[Route]], level: float, capped: bool) -> None:
        usable = [
            (order, route)
            for order, own in enumerate(routes)
            for route in own
            if all(assured(slack, level) >= -SLACK for slack in route.slacks)
        ]
        first_run = 2 + len(case.orders)
        rooms = [assured(run.holds, level) + SLACK if run.holds else np.inf for run in case.runs]
        # Each column's cost and emission, and its coefficients by row.
        columns: list[tuple[tuple[float, float], dict[int, float]]] = []
        links: dict[tuple[int, int], int] = {}
        for order, route in usable:
            terms = {2 + order: 1.0}
            for run in route.runs:
                if case.runs[run].holds:
                    terms[first_run + run] = case.orders[order].teu
                if any(case.runs[run].charge):
                    terms[links.setdefault((run, order), first_run + len(rooms) + len(links))] = 1.0
            columns.append(((route.cost, route.emission), terms))
        for run, own in groupby(sorted(links), key=lambda link: link[0]):
            terms = {links[link]: -1.0 for link in own}
            if case.runs[run].holds:
                terms[first_run + run], rooms[run] = -rooms[run], 0
            columns.append((case.runs[run].charge, terms))

        self.objectives = np.array([objectives for objectives, _ in columns])
        matrix = [terms | (dict(enumerate(objectives)) if capped else {}) for objectives, terms in columns]
        self.upper = [1.0] * len(case.orders) + rooms + [0.0] * len(links)
        self.lp = lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(columns), 2 + len(self.upper)
        lp.col_lower_, lp.col_upper_ = [0.0] * len(columns), [1.0] * len(columns)
        lp.integrality_ = [highspy.HighsVarType.kInteger] * len(columns)
        lp.a_matrix_.start_ = [0, *accumulate(map(len, matrix))]
        lp.a_matrix_.index_ = [row for terms in matrix for row in terms]
        lp.a_matrix_.value_ = [value for terms in matrix for value in terms.values()]
        lp.row_lower_ = [-np.inf] * 2 + [1.0] * len(case.orders) + [-np.inf] * (len(rooms) + len(links))

    def solve(self, weights: list[float], caps: list[float], gap: float = 0, seconds: float = 1e9) -> list[float]:
        """The best plan's cost and emission; empty if none is found."""
        self.lp.col_cost_, self.lp.row_upper_ = self.objectives @ np.array(weights), caps + self.upper
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)
        solver.setOptionValue("mip_rel_gap", float(gap))
        solver.setOptionValue("mip_feasibility_tolerance", 1e-8)
        solver.setOptionValue("time_limit", float(seconds))
        solver.passModel(self.lp)
        solver.run()
        solution = solver.getSolution()
        return list(np.round(solution.col_value) @ self.objectives) if solution.value_valid else []


def grid(case: Case, routes: list[list[Route]]) -> list[float | None]:
    """The objective of each cell."""
    models = {level: Model(case, routes, level, capped=False) for level in {level for level, _ in case.cells()}}
    plans = [(models[level].solve(w, [np.inf] * 2, **case.settings["solver"]), w) for level, w in case.cells()]
    return [float(np.dot(plan, weights)) if plan else None for plan, weights in plans]


def front(case: Case, routes: list[list[Route]]) -> list[float]:
    """The cost of each Pareto point, by the lexicographic epsilon-constraint method."""
    costs = []
    for level in axis(case.settings["studies"]["front"]["lambda"]):
        model, cap = Model(case, routes, level, capped=True), np.inf
        while cheapest := model.solve([1, 0], [np.inf, cap]):
            cost, emission = model.solve([0, 1], [cheapest[0] + 1e-4, cap])
            costs.append(cost)
            cap = emission - 1e-3
    return costs


def sample(case: Case, routes: list[list[Route]]) -> list[float | None]:
    """The cost of `points` plans within `gap`: the two ends, and the cheapest under evenly spaced caps between them."""
    study = case.settings["studies"]["front"]
    limits = {"gap": study["gap"], "seconds": case.settings["solver"]["seconds"]}
    model = Model(case, routes, study["lambda"], capped=True)
    plans = [model.solve(weights, [np.inf] * 2, **limits) for weights in ([1.0, 0.0], [0.0, 1.0])]
    if all(plans):
        caps = np.linspace(plans[0][1], plans[1][1], study["points"])[1:-1]
        plans += [model.solve([1, 0], [np.inf, cap], **limits) for cap in caps]
    return [plan[0] if plan else None for plan in plans]


def carbon(case: Case, routes: list[list[Route]]) -> list[float | None]:
    """The total under each tax, and then under each cap."""
    study, limits = case.settings["studies"]["carbon"], case.settings["solver"]
    model = Model(case, routes, study["lambda"], capped=True)
    goals = [([1.0, price / 1000], np.inf) for price in axis(study["price_per_t"])]
    goals += [([1.0, 0.0], quota * 1000) for quota in axis(study["quota_t"])]
    plans = [(model.solve(weights, [np.inf, cap], **limits), weights) for weights, cap in goals]
    return [float(np.dot(plan, weights)) if plan else None for plan, weights in plans]


if __name__ == "__main__":
    given = Case.read(Path(sys.argv[2]))
    study = {"grid": grid, "front": front, "sample": sample, "carbon": carbon}[sys.argv[1]]
    print(json.dumps(study(given, [given.routes(order) for order in given.orders])))
