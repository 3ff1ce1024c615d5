"""The types of arguments."""

from typing import Protocol, TypeAlias, TypedDict


class Options(TypedDict, total=False):
    """The keywords of `compile`."""

    require_linear_time: bool
    pattern_length_limit: int
    nest_limit: int
    size_limit: int
    cache_limit: int
    backtrack_memory_limit: int
    step_limit: int
    word_chars: str
    space_chars: str
    line_separators: str
    line_paired_separator: str


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Strings: TypeAlias = ArrowArray | ArrowStream | str | None
Integers: TypeAlias = ArrowArray | ArrowStream | int | None
