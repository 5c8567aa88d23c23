"""A general solver on a model that `sweep export` wrote. python -m bench.general_peer SOLVER MPS SECONDS

It prints the objective of the best plan, or null, and the bound. Each solver gets all cores and otherwise its default
settings. They are imported one to a process, since OR-Tools and highspy each bring a HiGHS of their own.
"""

import json
import os
import sys

CORES = os.cpu_count() or 1
GAP = 1e-4
Result = tuple[float | None, float]


def highs(model: str, seconds: float) -> Result:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", CORES)
    solver.setOptionValue("parallel", "on")
    solver.setOptionValue("mip_rel_gap", GAP)
    solver.setOptionValue("time_limit", seconds)
    solver.readModel(model)
    solver.run()
    info = solver.getInfo()
    return info.objective_function_value if solver.getSolution().value_valid else None, info.mip_dual_bound


def scip(model: str, seconds: float) -> Result:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParams({"limits/time": seconds, "limits/gap": GAP, "parallel/maxnthreads": CORES})
    solver.solveConcurrent()
    return solver.getObjVal() if solver.getNSols() else None, solver.getDualbound()


def cp_sat(model: str, seconds: float) -> Result:
    from ortools.linear_solver.python import model_builder

    problem, solver = model_builder.Model(), model_builder.Solver("sat")
    problem.import_from_mps_file(model)
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters(f"num_workers: {CORES} relative_gap_limit: {GAP}")
    has_plan = solver.solve(problem) in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.FEASIBLE)
    return (float(solver.objective_value), float(solver.best_objective_bound)) if has_plan else (None, 0.0)


SOLVERS = {"HiGHS": highs, "SCIP": scip, "CP-SAT": cp_sat}

if __name__ == "__main__":
    print(json.dumps(SOLVERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]))))
