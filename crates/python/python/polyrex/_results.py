"""The answers that are plain data. Later releases may add fields to them."""

from __future__ import annotations

from dataclasses import dataclass, field

from ._error import Error


@dataclass(frozen=True)
class Meaning:
    """What some flavors make of a construct or a rule."""

    flavors: tuple[str, ...]
    description: str
    """In words for people, which may change between releases."""
    spelling: str | None
    """What to write at the difference's first span to get this meaning in every flavor."""


@dataclass(frozen=True)
class Difference:
    """One cause of different answers, and a text that shows it."""

    cause: str
    """`construct`, or a rule such as `longest_match`."""
    spans: tuple[tuple[int, int], ...]
    """Where in the pattern it comes from. A rule that acts on all of it has none."""
    text: str
    meanings: tuple[Meaning, ...]


@dataclass(frozen=True)
class Comparison:
    """The answer of `compare`."""

    verdict: str
    """`same`, which is proved, `no_difference_found` or `different`."""
    reason: Error | None
    """Why there is no proof, if no difference was found."""
    rejections: dict[str, Error]
    """The flavors that do not compile the pattern."""
    camps: tuple[tuple[str, ...], ...]
    """The others, with those that are proved to give the same first match together."""
    differences: tuple[Difference, ...]


@dataclass(frozen=True)
class Relationship:
    """The answer of `relate`."""

    relation: str
    """`equal`, `subset`, `superset`, `disjoint` or `overlap`: the first of these that holds."""
    only_left: str | None
    """A shortest text that only the left matches."""
    only_right: str | None
    """The same for the right."""


@dataclass(frozen=True)
class Translation:
    """The answer of `translate`."""

    pattern: str
    flags: str
    """The target's own flag letters."""


@dataclass(frozen=True)
class Part:
    """One line of an `Explanation`. The deeper lines that follow it are inside it."""

    depth: int
    span: tuple[int, int]
    meaning: str


@dataclass(frozen=True)
class Explanation:
    """The answer of `explain`. It prints as an indented tree, in words that may change."""

    parts: tuple[Part, ...]
    rule: str
    """Which match is reported."""
    engine: str
    not_linear: Error | None
    """Why a search is not sure to take linear time, or None if it is."""
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Backtracking:
    """The answer of `backtracking`."""

    growth: str
    """`linear`, which is proved, `polynomial`, `exponential` or `unknown`."""
    degree: int | None
    """That of the polynomial."""
    slow_text: tuple[str, ...] | None
    """Pieces of a text that shows the growth. The second, the fourth and so on are to be repeated."""
    overlaps: tuple[tuple[tuple[int, int] | None, tuple[int, int]], ...]
    """The spans of each two constructs that can share out the same text. None is the search itself."""
    doubt: Error | None
    """Why the growth is unknown, or why the worst case may be another."""
    defences: str | None
    """What the flavor's engine does that may hide the growth, in words that may change."""


@dataclass(frozen=True)
class Edit:
    """One way in which a text differs from what the pattern asks for."""

    kind: str
    """`insertion`, `deletion` or `substitution`: what has happened to the text."""
    span: tuple[int, int]
    """The character in the text. For a deletion it is the empty place of the missing one."""


@dataclass(frozen=True)
class FuzzyMatch:
    """The answer of `FuzzyPattern.search`."""

    text: str
    span: tuple[int, int]
    cost: int
    edits: tuple[Edit, ...]
