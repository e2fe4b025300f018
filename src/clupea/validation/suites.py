"""Great Expectations suites built from the schemas, and what they find."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from clupea.ingest.schema import Column, Schema, load_schemas

_RESULT_FORMAT = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


@dataclass(frozen=True)
class Failure:
    check: str  # blank, range, known, unusual or duplicate
    column: str
    rows: list[int]  # labels in the frame's index


def run_suite(table: str, frame: pd.DataFrame) -> Iterator[Failure]:
    """`frame` has the schema's columns, and `rank`: rows of different rank may share a key."""
    with warnings.catch_warnings():
        # Deprecations inside the library are nothing that a user can act on.
        warnings.simplefilter("ignore")
        batch = _batches().get_batch({"dataframe": frame})
        results = batch.validate(_suite(table), result_format=_RESULT_FORMAT).results
    for result in results:
        if not result.success:
            if "unexpected_index_list" not in result.result:
                raise RuntimeError(f"a check of {table} did not run: {result.exception_info}")
            about = result.expectation_config.meta
            yield Failure(about["check"], about["column"], result.result["unexpected_index_list"])


@cache
def _library() -> Any:
    """Imported late, as that takes seconds, and only after its usage reports are turned off."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations

    return great_expectations


@cache
def _batches() -> Any:
    context = _library().get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("raw").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("rows")


@cache
def _suite(table: str) -> Any:
    return _library().ExpectationSuite(table, list(_expectations(load_schemas()[table])))


def _expectations(schema: Schema) -> Iterator[Any]:
    expect = _library().expectations
    for column in schema.columns.values():
        for check, kind, limits in _column_checks(column, schema):
            meta = {"check": check, "column": column.name}
            yield getattr(expect, kind)(column=column.name, meta=meta, **limits)
    if schema.key:
        meta = {"check": "duplicate", "column": ""}
        yield expect.ExpectCompoundColumnsToBeUnique(column_list=[*schema.key, "rank"], meta=meta)


def _column_checks(column: Column, schema: Schema) -> Iterator[tuple[str, str, dict[str, Any]]]:
    between = "ExpectColumnValuesToBeBetween"
    # Where several columns can give the year, `year` has been filled from them.
    if not (column.blank or column.optional) or column.name in schema.any_of[:1]:
        yield "blank", "ExpectColumnValuesToNotBeNull", {}
    if column.codes:
        yield "known", "ExpectColumnValuesToBeInSet", {"value_set": list(column.codes)}
    if column.above is not None:
        yield "range", between, {"min_value": column.above, "strict_min": True}
    elif column.min is not None:
        yield "range", between, {"min_value": column.min, "max_value": column.max}
    if column.usual:
        yield "unusual", between, {"min_value": column.usual[0], "max_value": column.usual[1]}
