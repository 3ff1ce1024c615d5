#!/usr/bin/env python3
"""Asks Spark for the answer to each call in a file, and writes the file again with those answers.

A line has `function` and `args`, and gets `result` or `error`. It needs Java 17 and PyPI's pyspark.
"""

import json
import sys
from pathlib import Path

from pyspark.errors import PySparkException  # type: ignore[import-not-found]
from pyspark.sql import SparkSession, functions  # type: ignore[import-not-found]


def answer(spark: SparkSession, function: str, args: list[str | int | None]) -> dict[str, object]:
    """The result of one call, or the class of its error."""
    types = ["string"] * (3 if function == "regexp_replace" else 2) + ["int"]
    columns = [functions.lit(arg).cast(kind) for arg, kind in zip(args, types, strict=False)]
    try:
        return {
            "result": spark.range(1)
            .select(functions.call_function(function, *columns))
            .collect()[0][0]
        }
    except PySparkException as error:
        return {"error": error.getCondition() or type(error).__name__}


def main(path: Path) -> None:
    """Rewrites the file at `path`."""
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    spark = (
        builder.config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    calls = [json.loads(line) for line in path.read_text(encoding="utf-8").split("\n") if line]
    rows = [
        {
            "function": call["function"],
            "args": call["args"],
            **answer(spark, call["function"], call["args"]),
        }
        for call in calls
    ]
    path.write_text(
        "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), encoding="utf-8"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
