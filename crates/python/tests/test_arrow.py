import gc
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import duckdb
import polars as pl
import polyrex
import pyarrow as pa
import pytest
from polyrex import arrow, spark

SPARK_ROWS = Path(__file__).parents[2] / "arrow/tests/spark/rows.jsonl"
TEXTS = ["k=1 é=22", None, "", "none", "a rather long value, é=333"]
PAIR = r"(?P<key>\w)=(\d+)"
VALUES = ["1", None, "", "", "333"]


def values(result: Any) -> list[Any]:
    column = pa.chunked_array(result)
    column.validate(full=True)
    assert len(column) == len(result)
    return column.to_pylist()


def extract(column: Any) -> list[Any]:
    return values(spark.regexp_extract(column, r"=(\d++)"))


def test_the_answers_recorded_from_spark() -> None:
    rows = [json.loads(line) for line in SPARK_ROWS.read_text(encoding="utf-8").splitlines()]
    assert {row["function"] for row in rows} >= set(spark.__all__)
    for row in rows:
        function = getattr(spark, row["function"])
        if "error" in row:
            with pytest.raises(polyrex.Error):
                function(*row["args"])
            continue
        for arguments in row["args"], [pa.array([it]) for it in row["args"]]:
            assert values(function(*arguments)) == [row["result"]], row


@pytest.mark.parametrize(
    ("kernel", "arguments", "by_re"),
    [
        (arrow.is_match, [], lambda p, text: bool(p.search(text))),
        (arrow.count, [], lambda p, text: len(p.findall(text))),
        (arrow.position, [], lambda p, text: m.start() + 1 if (m := p.search(text)) else 0),
        (arrow.extract, [2], lambda p, text: (m := p.search(text)) and m[2]),
        (arrow.extract_all, [1], lambda p, text: [m[1] for m in p.finditer(text)]),
        (arrow.replace, [r"\2"], lambda p, text: p.sub(r"\2", text)),
        (arrow.split, [], lambda p, text: p.split(text)),
        (arrow.groups, [], lambda p, t: (m := p.search(t)) and {"0": m[0], "key": m[1], "2": m[2]}),
    ],
)
def test_kernels_agree_with_re(kernel: Any, arguments: list[Any], by_re: Any) -> None:
    expected = [None if it is None else by_re(re.compile(PAIR, re.ASCII), it) for it in TEXTS]
    assert values(kernel(pa.array(TEXTS), PAIR, *arguments, flavor="python", flags="a")) == expected


@pytest.mark.parametrize(
    "column",
    [
        pa.array(TEXTS),
        pa.array(TEXTS, pa.large_string()),
        pa.array(TEXTS, pa.string_view()),
        pa.array(TEXTS).dictionary_encode(),
        pa.array(["=9", *TEXTS, "=9"])[1:-1],
        pa.chunked_array([[], TEXTS[:2], [], TEXTS[2:]], pa.string()),
        pa.table({"text": TEXTS}),
        pl.Series(TEXTS),
        pl.Series(TEXTS, dtype=pl.Categorical),
        pl.DataFrame({"text": TEXTS}),
        spark.regexp_replace(pa.array(TEXTS), "none", "nothing"),
    ],
)
def test_columns_of_every_kind(column: Any) -> None:
    assert extract(column) == VALUES


def test_the_result_of_a_query() -> None:
    assert extract(duckdb.sql("SELECT 'n=' || range FROM range(3)")) == ["0", "1", "2"]


def test_columns_without_rows_or_values() -> None:
    assert extract(pa.chunked_array([], pa.string())) == extract(pa.array([], pa.string())) == []
    assert extract(pa.nulls(2)) == extract(pl.Series([None, None])) == [None, None]
    assert values(spark.regexp_extract(pa.array(["a"]), "(a)", None)) == [None]


def test_chunks_need_not_line_up() -> None:
    texts, patterns = pa.chunked_array([["a"], ["b", "c"]]), pa.chunked_array([["a", "x"], ["c"]])
    result = arrow.extract(texts, patterns, pa.array([0, 0, 0]))
    assert isinstance(result, arrow.Stream)
    assert values(result) == values(result) == pl.Series(result).to_list() == ["a", None, "c"]


def test_nothing_is_copied_and_all_is_released() -> None:
    gc.collect()
    before = pa.total_allocated_bytes()
    texts = pa.array(["key=" + "v" * 100] * 10, pa.string_view())
    address = texts.buffers()[2].address
    result = spark.regexp_extract(texts, "=(v+)")
    del texts
    assert pa.array(result).buffers()[2].address == address
    result.__arrow_c_array__(), result.__arrow_c_stream__()
    assert pa.total_allocated_bytes() > before
    del result
    assert pa.total_allocated_bytes() == before


def test_pyarrow_is_not_needed() -> None:
    program = """
import sys
sys.modules["pyarrow"] = None
import polars, polyrex
assert polars.Series(polyrex.spark.rlike(polars.Series(["a", "b"]), "a")).to_list() == [True, False]
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_an_error_names_its_row_in_the_whole_column() -> None:
    with pytest.raises(polyrex.Error, match="^row 2: ") as caught:
        spark.rlike("a", pa.chunked_array([["a"], ["b", "é)"]]))
    error = caught.value
    assert (error.kind, error.span, error.code) == (
        "syntax",
        (1, 2),
        "INVALID_PARAMETER_VALUE.PATTERN",
    )
    with pytest.raises(polyrex.Error) as caught:
        spark.regexp_replace(pa.array(["a"]), "a", "éé$1")
    assert (caught.value.kind, caught.value.span) == ("template", (2, 4))


def failing_stream() -> pa.RecordBatchReader:
    batches = (pa.record_batch({"text": [str(1 // n)]}) for n in [1, 0])
    return pa.RecordBatchReader.from_batches(pa.schema({"text": pa.string()}), batches)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (pa.array([1.5, 2.5]), "expected strings"),
        (pa.array([b"a", b"b"]), "expected strings"),
        (pa.array(["a"]), "2 rows instead of 1"),
        (pa.table({"a": ["a"], "b": ["b"]}), "one column"),
        (pa.array([b"a", b"\xff"]).view(pa.string()), "UTF-8"),
        (pa.array([b"\xc3", b"\xa9"]).view(pa.string()), "UTF-8"),
        (pa.array([b"a", b"\xff"], pa.binary_view()).view(pa.string_view()), "UTF-8"),
        (pa.DictionaryArray.from_arrays([0, 7], ["a"], safe=False), "out of bounds"),
        (failing_stream(), "ZeroDivisionError|by zero"),
    ],
    ids=lambda it: it if isinstance(it, str) else "",
)
def test_bad_columns(column: Any, message: str) -> None:
    with pytest.raises(polyrex.Error, match=message):
        spark.rlike(column, pa.array(["a", "b"]))
