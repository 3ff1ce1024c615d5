"""A regex engine that speaks other engines' languages exactly.

>>> import polyrex
>>> polyrex.compile(r"(?<year>\\d{4})-(\\d\\d)", "java").sub("$2/${year}", "due 2024-05")
'due 05/2024'
"""

from . import arrow, spark
from ._error import Error
from ._native import (
    FLAVORS,
    Match,
    Pattern,
    PatternSet,
    compare,
    compile,
    escape,
    explain,
    relate,
    translate,
)
from ._results import Comparison, Difference, Explanation, Meaning, Part, Relationship, Translation

__all__ = [
    "FLAVORS",
    "Comparison",
    "Difference",
    "Error",
    "Explanation",
    "Match",
    "Meaning",
    "Part",
    "Pattern",
    "PatternSet",
    "Relationship",
    "Translation",
    "arrow",
    "compare",
    "compile",
    "escape",
    "explain",
    "relate",
    "spark",
    "translate",
]
