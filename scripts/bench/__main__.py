"""Times `sweep` beside the peers and at scale, and prints the tables of docs/performance.md."""

import argparse
import math
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

from bench import knapsack, measure, questions, timetable
from bench.general_peer import SOLVERS
from bench.generate import PAPER, Shape, grid, write
from bench.timetable import Timetable, nine_cells

PEERS = {"arc": "arc model, PuLP with CBC", "route": "route model, HiGHS"}
Rows = list[dict[str, Any]]


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names: str) -> None:
    print()
    line(*names)
    line(*["---"] * len(names))


def settled(rows: Rows) -> str:
    count = sum(row["status"] in ("optimal", "within_gap", "infeasible") for row in rows)
    return f"{count:,} of {len(rows):,}"


def are_same(ours: list[float], theirs: list[float | None]) -> bool:
    return len(ours) == len(theirs) and all(
        other is not None and math.isclose(own, other, rel_tol=1e-7) for own, other in zip(ours, theirs, strict=True)
    )


def one_cell(seconds: int) -> dict[str, Any]:
    return {"solver": {"gap": 1e-4, "seconds": seconds}, "studies": {"grid": {"lambda": 1, "weights": [[1, 5]]}}}


def race(work: str, experiment: Path, study: str, peer: str, gap: float = 0) -> None:
    """A row of the comparison, once both sides have given the same answers."""
    ours, rows = measure.sweep(experiment, study, "--only", study)
    theirs, answers = measure.peer(peer, study, experiment)
    for row, answer in zip(rows, answers, strict=True):
        own = row["objective" if study == "grid" else "cost"]
        if (own is None) != (answer is None) or (answer and abs(own / answer - 1) > 1.01 * gap + 1e-7):
            raise RuntimeError(f"{work}: the peer has {answer} for {row}")
    ratio = theirs.seconds / ours.seconds
    line(work, PEERS[peer], f"{theirs.seconds:.1f} s", f"{ours.seconds:.2f} s", f"{ratio:,.0f}×", settled(rows))


def peers(scratch: Path) -> None:
    header("work", "peer", "peer's time", "`sweep`", "ratio", "settled")
    race("the paper's grid", PAPER, "grid", "arc")
    race("the paper's grid", PAPER, "grid", "route")
    race("the paper's ten fronts", PAPER, "front", "route")
    for seed, load in ((2, 1.0), (1, 1.0), (1, 1.6)):
        experiment = write(scratch / "sixty", Shape(60, seed, load), grid())
        race(f"60 orders, seed {seed}, load {load:g}, gap 1e-4", experiment, "grid", "route", 1e-4)


def one_cell_beside_highs(work: str, experiment: Path) -> None:
    ours, (row,) = measure.sweep(experiment, "grid")
    theirs, (answer,) = measure.peer("route", "grid", experiment)
    worse = f"{answer / row['objective'] - 1:+.3%}" if answer else "no plan"
    line(work, ours, f"{row['gap']:.3%}", theirs, worse)


def limits(scratch: Path) -> None:
    header("one cell, 30 s", "`sweep`", "its gap", "HiGHS, with listing", "its plan against ours")
    for orders, load in ((400, 2.0), (1000, 1.0)):
        experiment = write(scratch / "large", Shape(orders, load=load), one_cell(30))
        one_cell_beside_highs(f"{orders:,} orders, load {load:g}", experiment)


def timetables(scratch: Path) -> None:
    """The peer must list every route, so it gets as many legs as it can list within minutes."""
    header("case", "cells", "`sweep`", "settled", "largest gap", "HiGHS, with fewer legs", "its plans against ours")
    for size, settings, peer_legs in (
        (Timetable(12, 100, 100, 5), nine_cells(), 3),
        (Timetable(20, 300, 300, 7), nine_cells(), 2),
        (Timetable(40, 1000, 1000, 14), one_cell(60), 2),
        (Timetable(20, 300, 300, 7), one_cell(60), None),
        (Timetable(20, 300, 3000, 70), one_cell(60), None),
    ):
        ours, rows = measure.sweep(timetable.write(scratch / "timetable", size, settings), "grid")
        peer = worse = ""
        if peer_legs:
            fewer_legs = timetable.write(scratch / "timetable", size, settings | {"max_legs": peer_legs})
            theirs, answers = measure.peer("route", "grid", fewer_legs)
            peer = f"{peer_legs} legs: {theirs}"
            excess = [answer / row["objective"] - 1 for row, answer in zip(rows, answers, strict=True) if answer]
            worse = f"up to {max(excess):+.2%}" if len(excess) == len(rows) else "no plan"
        line(size, len(rows), ours, settled(rows), f"{max(row['gap'] for row in rows):.3%}", peer, worse)


def hard_cells(scratch: Path) -> None:
    """The peers get the routes that `sweep export` has found, and all their time to choose among them."""
    seconds = 30
    header(f"one cell, {seconds} s", "`sweep`'s gap", *(f"{name}: its plan against ours; its gap" for name in SOLVERS))
    clean = one_cell(seconds) | {"studies": {"grid": {"lambda": 1, "weights": [[1, 50]]}}}
    cases = {
        str(size): timetable.write(scratch / f"hard-{size.orders}", size, one_cell(seconds))
        for size in (Timetable(12, 60, 300, 3), Timetable(12, 100, 1000, 5))
    }
    cases["1,000 orders, weights (1, 50)"] = write(scratch / "hard-clean", Shape(1000), clean)
    for work, experiment in cases.items():
        _, (row,) = measure.sweep(experiment, "grid")
        model = measure.export(experiment, scratch / "hard.mps")
        cells = []
        for name in SOLVERS:
            objective, bound = measure.general_peer(name, model, seconds)
            if objective is None:
                cells.append("no plan")
            elif objective < row["bound"] * (1 - 1e-7):
                raise RuntimeError(f"{work}: {name} has a plan of {objective}, below our bound")
            else:
                cells.append(f"{objective / row['objective'] - 1:+.2%}; {1 - max(bound, 0) / objective:.2%}")
        line(work, f"{row['gap']:.2%}", *cells)


def budget(scratch: Path) -> None:
    header("`total_seconds: 60`", "time", "cells with a plan", "median gap", "largest gap")
    size, settings = Timetable(12, 100, 1000, 5), nine_cells() | {"solver": {"gap": 1e-4, "total_seconds": 60}}
    for cells, grid_keys in ((9, settings["studies"]["grid"]), (80, grid()["studies"]["grid"])):
        experiment = timetable.write(scratch / "budget", size, settings | {"studies": {"grid": grid_keys}})
        run, rows = measure.sweep(experiment, "grid")
        gaps = sorted(row["gap"] for row in rows if row["plan_id"])
        planned = f"{len(gaps)} of {len(rows)}"
        line(f"{size}, {cells} cells", f"{run.seconds:.1f} s", planned, f"{median(gaps):.2%}", f"{gaps[-1]:.2%}")


def charges(scratch: Path) -> None:
    header("with charges, one cell, 30 s", "`sweep`", "its gap", "HiGHS, with linking rows", "its plan against ours")
    for size in (Timetable(8, 40, 80, 3, charged=True), Timetable(12, 100, 100, 5, charged=True)):
        experiment = timetable.write(scratch / "charges", size, one_cell(30) | {"max_legs": 3})
        one_cell_beside_highs(str(size), experiment)


def fronts(scratch: Path) -> None:
    header("front at λ = 1", "points", "`sweep`", "route model, HiGHS", "ratio")

    def front(**keys: float) -> dict[str, Any]:
        return {"solver": {"seconds": 20}, "studies": {"front": {"lambda": 1, **keys}}}

    def report(work: str, experiment: Path, study: str | None) -> None:
        ours, rows = measure.sweep(experiment, "front", "--only=front")
        peer = ratio = ""
        if study:
            theirs, costs = measure.peer("route", study, experiment)
            if study == "front" and not are_same([row["cost"] for row in rows], costs):
                raise RuntimeError(f"{work}: the peer has other points")
            peer, ratio = str(theirs), f"{theirs.seconds / ours.seconds:,.0f}×"
            peer += f", {costs.count(None)} solves with no plan" if None in costs else ""
        line(work, f"{len(rows):,}" + (", cut short" if rows[0]["cut_short"] else ""), ours, peer, ratio)

    for items in (50, 100):
        report(f"a knapsack of {items} items, whole", knapsack.write(scratch / "front", items, front()), "front")
    report("50 orders, whole", write(scratch / "front", Shape(50, seed=3), front()), "front")
    for orders, study in ((200, "sample"), (1000, None)):
        experiment = write(scratch / "front", Shape(orders), front(points=20, gap=0.001))
        report(f"{orders:,} orders, 20 points, gap 0.001", experiment, study)
    experiment = timetable.write(scratch / "front", Timetable(20, 300, 300, 7), front(points=20, gap=0.001))
    report("300 trains, 300 orders, 20 points, gap 0.001", experiment, None)


def studies(scratch: Path) -> None:
    """The peer solves each price and each quota once, which answers tax, trade and cap, but not offset."""
    header("study", "rows", "`sweep`", "settled", "route model, HiGHS")
    ours, rows = measure.sweep(PAPER.with_name("surface.yaml"), "surface", "--only=surface")
    line("the paper's surface", len(rows), ours, settled(rows), "")
    for orders, gap in ((60, 0.01), (200, 0.02)):
        experiment = write(scratch / "surface", Shape(orders), {"studies": {"surface": {"gap": gap}}})
        ours, rows = measure.sweep(experiment, "surface", "--only=surface")
        line(f"a surface of {orders} orders, gap {gap:g}", f"{len(rows):,}", ours, settled(rows), "")

    for orders, has_peer in ((200, True), (1000, False)):
        ends = {"solver": {"gap": 0.01}, "studies": {"grid": {"lambda": 1, "weights": [[1, 1e-3], [1e-3, 1]]}}}
        _, cells = measure.sweep(write(scratch / "carbon", Shape(orders), ends), "grid")
        dirty, clean = (cell["emission_kg"] / 1000 for cell in cells)
        quotas = [round(clean + share * (dirty - clean)) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
        carbon = {"lambda": 1, "price_per_t": [100, 1000, 3000, 10000, 30000], "quota_t": quotas}
        settings = {"solver": {"gap": 1e-3, "seconds": 60}, "studies": {"carbon": carbon}}
        experiment = write(scratch / "carbon", Shape(orders), settings)
        ours, rows = measure.sweep(experiment, "carbon", "--only=carbon")
        peer = measure.peer("route", "carbon", experiment)[0] if has_peer else ""
        line(f"5 prices × 5 quotas, {orders:,} orders, gap 0.001", len(rows), ours, settled(rows), peer)


def after_a_solve(scratch: Path) -> None:
    header("study", "rows", "`sweep`", "a run for each change", "ratio")
    rhine = PAPER.with_name("rhine-danube.yaml")
    trains = timetable.write(scratch / "timetable", Timetable(20, 300, 300, 7), {"baseline": {"weights": [1, 5]}})
    for work, experiment, gap in (("rhine-danube", rhine, 0), ("300 trains, 300 orders, gap 0.001", trains, 1e-3)):
        sets = [f"--set=solver.gap={gap}"]
        ours, rows = measure.sweep(experiment, "bottlenecks", *sets, "--set=studies={bottlenecks: {}}")
        seconds = questions.each_from_nothing(experiment, sets, rows, gap)
        line(f"bottlenecks, {work}", f"{len(rows):,}", ours, f"{seconds:.1f} s", f"{seconds / ours.seconds:,.0f}×")

    population = scratch / "population.csv"
    questions.write_population(rhine, population, 10_000)
    ours, rows = measure.sweep(rhine, "given", f"--set=studies={{front: {{}}, given: {{plans: {{GA: {population}}}}}}}")
    line("given plans of 30 orders, with the front", f"{len(rows):,}", ours, "", "")


def scale(scratch: Path) -> None:
    header("work", "time", "memory", "settled", "largest gap")

    def report(work: str, experiment: Path, *sets: str) -> None:
        run, rows = measure.sweep(experiment, "grid", "--only=grid", *(f"--set={key}" for key in sets))
        gap = max(row["gap"] or 0 for row in rows)
        line(work, f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB", settled(rows), f"{gap:.3%}")

    for orders in (100, 1000, 10000):
        report(f"{orders:,} orders, one cell", write(scratch / "orders", Shape(orders), one_cell(60)))
    report("1,000 orders, `max_legs: 5`", write(scratch / "legs", Shape(1000, max_legs=5), one_cell(60)))
    sixty = write(scratch / "sixty", Shape(60), grid())
    weights = "studies.grid.weights={{cost: 1, emission: {{from: {}, to: {}, points: {}, log: true}}}}"
    report("60 orders, 80 cells", sixty)
    report("60 orders, 800 cells", sixty, weights.format(0.1, 200, 80))
    report("the paper, 160 cells", PAPER)
    report("the paper, 1,600 cells", PAPER, weights.format(1, 1000, 160))
    axes = "demand_factor: {from: 0.5, to: 1.2, points: 100}, penalty.late_per_teu_h: {from: 20, to: 2000, points: 100}"
    report("the paper, 10,000 variants", PAPER, f"studies.grid={{vary: {{{axes}}}}}")


def threads(scratch: Path) -> None:
    header("work", "1 job", "2 jobs", "ratio", "memory")
    congested = timetable.write(scratch / "timetable", Timetable(12, 100, 1000, 5), one_cell(60))
    million = ["--only=simulation", "--set=studies.simulation.scenarios=1e6"]
    for work, experiment, arguments in (
        ("60 orders, 80 cells", write(scratch / "sixty", Shape(60), grid()), []),
        ("one cell of a congested timetable, gap 0.005", congested, ["--set=solver.gap=0.005"]),
        ("the paper, a million scenarios", PAPER, million),
    ):
        one, two = (measure.sweep(experiment, "baseline", f"--jobs={jobs}", *arguments)[0] for jobs in (1, 2))
        ratio = f"{one.seconds / two.seconds:.2f}×"
        line(work, f"{one.seconds:.2f} s", f"{two.seconds:.2f} s", ratio, f"{two.megabytes:.0f} MB")


PARTS: dict[str, Callable[[Path], None]] = {
    "peers": peers,
    "limits": limits,
    "timetables": timetables,
    "hard": hard_cells,
    "budget": budget,
    "charges": charges,
    "fronts": fronts,
    "studies": studies,
    "questions": after_a_solve,
    "scale": scale,
    "threads": threads,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/benchmark.sh", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="run just this table; repeatable")
    chosen = parser.parse_args().only or PARTS
    subprocess.run(["cargo", "build", "--release", "--locked", "--workspace"], cwd=measure.ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        for part in chosen:
            PARTS[part](Path(folder))
