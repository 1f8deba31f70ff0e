"""What ingestion is timed against: `python -m benchmarks.yardsticks floor|script FOLDER OUT`."""

import os
import sys
from pathlib import Path
from typing import Any


def floor(paths: list[Path], out: Path) -> None:
    """Parse each file and write it as Parquet. Nothing is checked, judged or synced."""
    import polars as pl

    for path in paths:
        rows = pl.read_csv(path) if path.suffix == ".csv" else pl.read_excel(path)
        rows.write_parquet(out / path.with_suffix(".parquet").name)


def script(paths: list[Path], out: Path) -> None:
    """What an analyst would write with pandas: nine expectations, a flag for each item, and SQLite."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations
    import pandas as pd
    import sqlalchemy as sa

    gx: Any = great_expectations
    measures, key = ["as_built_mm", "gauged_mm", "max_diminution_pct"], ["imo", "survey_date", "item"]
    checks = [gx.expectations.ExpectColumnValuesToBeInSet(column="side", value_set=list("PSC"))]
    checks += [gx.expectations.ExpectColumnValuesToNotBeNull(column=name) for name in key + measures[:2]]
    checks += [
        gx.expectations.ExpectColumnValuesToBeBetween(column=name, min_value=1, max_value=100) for name in measures
    ]
    source = gx.get_context(mode="ephemeral").data_sources.add_pandas("reports")
    whole = source.add_dataframe_asset("report").add_batch_definition_whole_dataframe("whole")
    suite, database = (
        gx.ExpectationSuite("report", expectations=checks),
        sa.create_engine(f"sqlite:///{out / 'results.db'}"),
    )
    for path in paths:
        readings = pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, engine="openpyxl")
        if not whole.get_batch({"dataframe": readings}).validate(suite).success:
            raise SystemExit(f"{path} is not valid")
        items = readings.groupby([*key, "side", "member"])[measures].mean().reset_index()
        lost_pct = 100 - 100 * items["gauged_mm"] / items["as_built_mm"]
        bands = [-float("inf"), 0.75, 1, float("inf")]
        items["status"] = pd.cut(
            lost_pct / items["max_diminution_pct"], bands, labels=["ok", "annual_gauging", "renew"]
        )
        with database.begin() as connection:
            for name, table in (("readings", readings), ("items", items)):
                table.to_sql(name, connection, if_exists="append", index=False)


if __name__ == "__main__":
    which, folder, target = sys.argv[1:]
    Path(target).mkdir()
    {"floor": floor, "script": script}[which](sorted(Path(folder).iterdir()), Path(target))
