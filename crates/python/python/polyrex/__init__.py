"""A regex engine that speaks other engines' languages exactly.

>>> import polyrex
>>> polyrex.compile(r"(?<year>\\d{4})-(\\d\\d)", "java").sub("$2/${year}", "due 2024-05")
'due 05/2024'
"""

from . import arrow, spark
from ._error import Error
from ._native import (
    FLAVORS,
    FuzzyPattern,
    Match,
    Pattern,
    PatternSet,
    backtracking,
    compare,
    compile,
    escape,
    explain,
    linear_rewrite,
    relate,
    translate,
)
from ._results import (
    Backtracking,
    Comparison,
    Difference,
    Edit,
    Explanation,
    FuzzyMatch,
    Meaning,
    Part,
    Relationship,
    Translation,
)

__all__ = [
    "FLAVORS",
    "Backtracking",
    "Comparison",
    "Difference",
    "Edit",
    "Error",
    "Explanation",
    "FuzzyMatch",
    "FuzzyPattern",
    "Match",
    "Meaning",
    "Part",
    "Pattern",
    "PatternSet",
    "Relationship",
    "Translation",
    "arrow",
    "backtracking",
    "compare",
    "compile",
    "escape",
    "explain",
    "linear_rewrite",
    "relate",
    "spark",
    "translate",
]
