"""The regex functions of Spark SQL 4.3, with Java's patterns and no JVM.

They take and give what the functions of `polyrex.arrow` do.
"""

from ._native import Array, Spark, Stream
from ._types import Integers, Strings

__all__ = [
    "regexp_count",
    "regexp_extract",
    "regexp_extract_all",
    "regexp_instr",
    "regexp_replace",
    "regexp_substr",
    "rlike",
    "split",
]

_spark = Spark()


def rlike(text: Strings, pattern: Strings) -> Array | Stream:
    """Whether any part of the text matches."""
    return _spark.rlike(text, pattern)


def regexp_count(text: Strings, pattern: Strings) -> Array | Stream:
    """The number of matches."""
    return _spark.regexp_count(text, pattern)


def regexp_substr(text: Strings, pattern: Strings) -> Array | Stream:
    """The first match, or NULL if there is none or it is empty."""
    return _spark.regexp_substr(text, pattern)


def regexp_instr(text: Strings, pattern: Strings, group: Integers = 0) -> Array | Stream:
    """Where the first match starts, in code points from 1, or 0. As in Spark, `group` has no effect."""
    return _spark.regexp_instr(text, pattern, group)


def regexp_extract(text: Strings, pattern: Strings, group: Integers = 1) -> Array | Stream:
    """A group of the first match. It is empty if there is no match or the group took no part."""
    return _spark.regexp_extract(text, pattern, group)


def regexp_extract_all(text: Strings, pattern: Strings, group: Integers = 1) -> Array | Stream:
    """A list with a group of every match. An item is empty where the group took no part."""
    return _spark.regexp_extract_all(text, pattern, group)


def regexp_replace(
    text: Strings, pattern: Strings, template: Strings, position: Integers = 1
) -> Array | Stream:
    """The text with every match replaced, from the code point at `position` on."""
    return _spark.regexp_replace(text, pattern, template, position)


def split(text: Strings, pattern: Strings, limit: Integers = -1) -> Array | Stream:
    """A list of the pieces, with the empty ones. A positive `limit` is the most there can be."""
    return _spark.split(text, pattern, limit)
