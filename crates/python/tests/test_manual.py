"""Runs each example of the manual."""

import doctest
import re
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[3] / "docs/python.md"
EXAMPLES = re.findall(
    r"^```pycon\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.split("\n")[0][4:50])
def test_example(example: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    names = {"__name__": "__main__", "polyrex": __import__("polyrex")}
    test = doctest.DocTestParser().get_doctest(example, names, "example", str(PAGE), 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0 == failed
