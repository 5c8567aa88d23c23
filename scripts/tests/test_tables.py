"""The tables in the tools that researchers use."""

import json

import duckdb
import jsonschema
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
import yaml

from bench.measure import ROOT


@pytest.mark.parametrize("method", [None, "tornado", "sobol"])
def test_every_table_opens_in_pandas_polars_and_duckdb(sweep, paper, tmp_path, method):
    if method:
        sets = [f"--set=studies.sensitivity.{key}" for key in (f"method={method}", "samples=8")]
        sweep(ROOT / "experiments" / "sensitivity.yaml", "--out", tmp_path, *sets)
    folder = tmp_path if method else paper
    settings = json.loads((folder / "settings.json").read_text(encoding="utf-8"))
    paths = list(folder.glob("*.parquet"))
    assert len(paths) > len(settings["tables"]) >= 7
    for path in paths:
        table = pl.read_parquet(path)
        assert table.shape == pd.read_parquet(path).shape == duckdb.read_parquet(str(path)).df().shape
        assert not any(column.is_nan().any() for column in table if column.dtype == pl.Float64)
        metadata = {key.decode(): value.decode() for key, value in pq.read_metadata(path).metadata.items()}
        assert metadata["freightfront.format_version"] == "2"
        assert metadata["freightfront.experiment_hash"] == settings["experiment_hash"]
        assert json.loads(metadata["freightfront.units"]).get("cost") == ("CNY" if "cost" in table.columns else None)


def test_tables_have_the_same_columns_with_options(sweep, paper, options, hostile, tmp_path):
    sweep(options, "--out", tmp_path / "out", "--no-figures")
    for name in ("orders", "services", "legs", "loads"):
        plain, wider = (pq.read_schema(folder / f"{name}.parquet") for folder in (paper, tmp_path / "out"))
        assert plain == wider
    units = json.loads(pq.read_metadata(tmp_path / "out" / "orders.parquet").metadata[b"freightfront.units"])
    assert (units["teu_upto"], units["late_per_teu_h"]) == (hostile, f"1/{hostile}/h")


def test_pyarrow_shows_our_metadata_only_through_read_metadata(paper):
    path, key = paper / "grid.parquet", b"freightfront.units"
    assert key in pq.read_metadata(path).metadata
    for schema in (pq.read_table(path).schema, pq.read_schema(path)):
        assert key not in (schema.metadata or {})


def test_the_schema_takes_the_examples_and_refuses_a_misspelling():
    schema = json.loads((ROOT / "experiments" / "experiment.schema.json").read_text(encoding="utf-8"))
    validator = jsonschema.Draft7Validator(schema)
    examples = [yaml.safe_load(path.read_text(encoding="utf-8")) for path in ROOT.glob("experiments/*.yaml")]
    assert examples and all(validator.is_valid(example) for example in examples)
    assert not validator.is_valid(examples[0] | {"max_leg": 3})
