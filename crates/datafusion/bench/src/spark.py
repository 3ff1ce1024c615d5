"""Times jobs in Spark on one core: a request in JSON on each line in, a time and a checksum out.

The rows are cached uncompressed, and the time of a query that only reads them is taken off.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

from pyspark.sql import Column, DataFrame, SparkSession  # type: ignore[import-not-found]
from pyspark.sql import functions as sql

SETTINGS = {
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "4g",
    "spark.sql.inMemoryColumnarStorage.compressed": "false",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}


def table(spark: SparkSession, haystack: str, rows: int) -> DataFrame:
    """The haystack's lines, repeated to make `rows`, in memory."""
    text = Path(haystack).read_text(encoding="utf-8")
    lines = sql.split(sql.lit(text.removesuffix("\n")), "\n")
    line = sql.get(lines, (sql.col("id") % sql.size(lines)).cast("int"))
    frame = spark.range(rows, numPartitions=1).select(line.alias("line")).cache()
    frame.count()
    return frame


def checksum(request: dict[str, Any]) -> Column:
    """What each row adds to the checksum of a job."""
    pattern = request["pattern"]
    if request["job"] == "test":
        return sql.rlike("line", sql.lit(pattern)).cast("int")
    if request["job"] == "extract":
        return sql.octet_length(sql.regexp_extract("line", pattern, request["group"]))
    return sql.octet_length(sql.regexp_replace("line", pattern, request["template"]))


def best(frame: DataFrame, column: Column) -> tuple[float, int]:
    """The best time in milliseconds of the passes that start within a second, and the sum."""
    times: list[float] = []
    while sum(times) < 1:
        start = time.perf_counter()
        total = frame.select(sql.sum(column)).collect()[0][0]
        times.append(time.perf_counter() - start)
    return min(times) * 1000, total


def main() -> None:
    """Answers requests until the input ends."""
    spark = SparkSession.builder.master("local[1]").config(map=SETTINGS).getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    cached = None
    for line in sys.stdin:
        request = json.loads(line)
        if cached != (request["haystack"], request["rows"]):
            cached = (request["haystack"], request["rows"])
            spark.catalog.clearCache()
            frame = table(spark, *cached)
            # The first passes warm the JVM up.
            reading = min(best(frame, sql.octet_length("line"))[0] for _ in range(3))
        millis, total = best(frame, checksum(request))
        print(max(millis - reading, 1), total, flush=True)
    spark.stop()


main()
