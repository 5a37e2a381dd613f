"""A star that has lost its raised place, as in the x∗ of text copied from a PDF."""

from dataclasses import replace
from functools import lru_cache

from verify.notation.cursor import Cursor
from verify.notation.errors import two_readings
from verify.notation.tree import Name
from verify.notation.vocabulary import SIGNS

_TYPESET = ("∗", "⁎", "⋆", "★", "﹡")
"""Nobody types these for a product, although Word sets a typed * as the first."""


def with_star(at: Cursor, name: Name, start: int) -> Name:
    """The starred name, if a star follows that cannot be a product; else the name itself."""
    count = 0
    while at.tokens[at.index + count].value == "*" and not at.tokens[at.index + count].gap:
        count += 1
    if not count or name.spelling.label:
        return name
    spelling = replace(name.spelling, superscript=name.spelling.superscript + "*" * count)
    starred, last = at.names.meaning(spelling), at.index + count - 1
    if not isinstance(starred, Name):
        return name
    if not _ends_name(at, last):
        if count > 1 or not _is_doubtful(at, last):
            return name
        if not _is_typeset(at, last) or _has_products(at) or not _has_starred_names(at, last):
            typed = at.source(start)
            span = at.tokens.span(start, last + 1)
            raise two_readings(span, f"{typed}^* for the starred name", f"{typed} … for a product")
    at.index += count
    return starred


def _is_typeset(at: Cursor, index: int) -> bool:
    return at.source(index, index + 1).strip("{} ") in _TYPESET


def _ends_name(at: Cursor, index: int) -> bool:
    """Whether no factor follows the star. After a typed star, a sign may start one."""
    following = at.tokens[index + 1]
    if following.value in SIGNS:
        return _is_typeset(at, index)
    return not following.starts_operand and following.value != "."


def _loose_stars(at: Cursor) -> list[int]:
    """The stars that are in no script and no **."""
    return [
        index
        for index, token in enumerate(at.tokens.items)
        if token.value == "*"
        and at.tokens[index - 1].value not in ("^", "_", "{", "*")
        and at.tokens[index + 1].value not in ("*", "}")
    ]


def _is_doubtful(at: Cursor, star: int) -> bool:
    """Whether a star before a factor may be anything but a product."""
    if _is_typeset(at, star):
        return not _has_products(at) or _has_starred_names(at, star)
    return _has_final_stars(at)


def _has_starred_names(at: Cursor, star: int) -> bool:
    is_set_apart = at.tokens[star + 1].gap > 0
    return is_set_apart or _has_final_stars(at)


@lru_cache(maxsize=1)
def _has_final_stars(at: Cursor) -> bool:
    return any(_ends_name(at, index) for index in _loose_stars(at))


@lru_cache(maxsize=1)
def _has_products(at: Cursor) -> bool:
    """Whether some star before a factor stands apart, or after what is no variable."""
    ends = {name.name[-1] for name in at.names.variables} | {"}"}
    return any(
        at.tokens[index].gap or at.tokens[index - 1].value not in ends
        for index in _loose_stars(at)
        if not _ends_name(at, index)
    )
