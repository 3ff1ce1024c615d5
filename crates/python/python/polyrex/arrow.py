"""Regex kernels of any flavor, for anything with the Arrow PyCapsule interface.

An argument is a column, or one value for all rows. None is NULL, and a row with a NULL argument
gives NULL. The result is a `Stream` if some argument comes in chunks, and otherwise an `Array`.
`flavor`, `flags` and the options are those of `polyrex.compile`.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from ._native import Array, Kernels, Stream
from ._types import Integers, Options, Strings

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Array",
    "Stream",
    "count",
    "extract",
    "extract_all",
    "groups",
    "is_match",
    "position",
    "replace",
    "split",
]

# Each keeps its last patterns compiled.
_kernels = lru_cache(maxsize=16, typed=True)(Kernels)


def is_match(
    text: Strings,
    pattern: Strings,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """The flavor's usual test: whether the whole text matches in XML Schema, and any part elsewhere."""
    return _kernels(flavor, flags, **options).is_match(text, pattern)


def count(
    text: Strings,
    pattern: Strings,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """The number of matches."""
    return _kernels(flavor, flags, **options).count(text, pattern)


def position(
    text: Strings,
    pattern: Strings,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """Where the first match starts, in code points from 1, or 0 if there is none."""
    return _kernels(flavor, flags, **options).position(text, pattern)


def extract(
    text: Strings,
    pattern: Strings,
    group: Integers,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """A group of the first match, or NULL if there is no match or the group took no part."""
    return _kernels(flavor, flags, **options).extract(text, pattern, group)


def extract_all(
    text: Strings,
    pattern: Strings,
    group: Integers,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """A list with a group of every match. An item is NULL where the group took no part."""
    return _kernels(flavor, flags, **options).extract_all(text, pattern, group)


def groups(
    text: Strings,
    pattern: str,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """A struct with each group of the first match by name or number, or NULL if there is none."""
    return _kernels(flavor, flags, **options).groups(text, pattern)


def replace(
    text: Strings,
    pattern: Strings,
    template: Strings,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """The text with every match replaced by a template in the flavor's own syntax."""
    return _kernels(flavor, flags, **options).replace(text, pattern, template)


def split(
    text: Strings,
    pattern: Strings,
    *,
    flavor: str = "java",
    flags: str = "",
    **options: Unpack[Options],
) -> Array | Stream:
    """A list of the pieces between matches, by the flavor's rules."""
    return _kernels(flavor, flags, **options).split(text, pattern)
