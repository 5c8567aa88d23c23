"""A use of each dependency, which `scripts/test-wheel.sh` runs with their lowest versions and nothing else."""

import pandas as pd

import freightfront as ff

paper = ff.example("paper")
zero = pd.Timestamp("2026-03-28", tz="Europe/Berlin")
paper["orders"]["due_h"] = zero + pd.to_timedelta(paper["orders"].due_h, unit="h")
paper["orders"]["teu"] = paper["orders"].teu.astype("float32[pyarrow]")
paper["time_zero"] = zero.tz_convert("UTC")

results = ff.run(paper, only="front", progress=True)
assert len(results.front) == 518
assert all(len(results[table].columns) for table in results)
assert len(results.figure("figure3_pareto").points) >= 37
assert "due_h" in set(ff.check(paper, set={"time_zero": zero}).columns.column)
