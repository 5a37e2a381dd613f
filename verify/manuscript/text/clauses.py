"""Cuts a stretch of mathematics into single formulas, and the words and marks between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

from verify.manuscript import limits
from verify.manuscript.text.marks import MARK, lines_of, replace_commands

NUMBER = r"[A-Z]?\.?\d{1,3}(?:\.\d{1,3}){0,3}(?:[a-z](?:,[a-z])?)?"
"""Of an equation."""
RELATION = re.compile(
    r"[=<>≤≥≈≠∈≡⩽⩾]|\\(?:[lg]eq?(?:slant)?|neq?|lt|gt|approx|simeq|equiv|in|sim|ll|gg)(?![A-Za-z])"
)
_MATRIX = r"[pbBvV]?(?:small)?matrix\*?|array"
_COLUMNS = r"\s*(?:\[\w\])?\s*\{(?:[^{}]|\{[^{}]*\})*+\}"
_WIDE = r"(?:\\[,;: ]\s*|~\s*){2,20}"
_NAME = r"(?:\\[a-zA-Z]+|[A-Za-z])(?:[_^](?:\w|\*|\{[^{}]{1,12}\})){0,2}"
_PADDING = r"(?:\s|&|\{\}|\\q?quad(?![A-Za-z]))*+"
_TIMES = r"(?:[×·]|\\(?:times|cdot)(?![A-Za-z]))"
_REPEATED_SIGN = re.compile(
    rf"(?<![_^])(?P<kept>(?:(?P<sign>[-+=])|(?P<times>{_TIMES})){_PADDING}⟧{_PADDING})"
    rf"(?(times){_TIMES}|(?P=sign))"
)
_TIME_UNITS = {"d": "day", "h": "hour", "s": "second", "y": "year", "yr": "year", "wk": "week"}
_UNIT = "|".join(_TIME_UNITS)
_UPRIGHT = r"\\(?:mathrm|text|textrm|mbox)\s*\{|\{\\rm\s"
_SPACE = r"(?:\\[,;: ]|~|\s)"
_INVERSE = r"\^\{-1\}"
_WITH_UNIT = re.compile(
    rf"(?<![\w^_.])(?P<number>\d[\d.]*+(?:\s*{_TIMES}\s*10\^\{{-?\d+\}})?)(?:"
    rf"{_SPACE}*+(?:{_UPRIGHT}){_SPACE}*+(?P<upright>{_UNIT})(?:\}}{_INVERSE}|{_INVERSE}\}})"
    rf"|{_SPACE}*+/{_SPACE}*+(?:{_UPRIGHT})(?P<divisor>{_UNIT})\}}"
    rf"|(?:\\[,;: ]|~){_SPACE}*+(?:(?P<spaced>[dh]){_INVERSE}|(?:{_UPRIGHT})(?P<span>[dh])\}})"
    r")(?=\s*+(?:$|[,;.)]|\\(?:q?quad|\\|end|text)))"
)
"""A number and a unit of time that ends its formula. Read as a factor, d would be a parameter."""
_TIDYING = [
    (r"\\(?:left|right|[bB]igg?[lr]?)\s*\.(?!\d)", " "),
    (r"\\(?:left|right|[bB]igg?[lrm]?|mathop)(?![A-Za-z])\s*(?=[^\s])", ""),
    (r"\\(?:displaystyle|textstyle|nonumber|notag|small|footnotesize|hfill)(?![A-Za-z])", " "),
    (r"\\annotation\s*(?:[_^]\s*\{(?:[^{}]|\{[^{}]*\})*+\})?|\\hspace\*?\{[^{}]*\}", " "),
    (r"\\\\\*?(?:\s*\[[-\d. ]+[a-z]{2}\])?|\\cr(?![A-Za-z])", "⟧"),
    (r"\\stackrel\{[^=]{1,20}\}\{=\}|\\overset\{[^=]{1,20}\}\{=\}", "="),
    (rf"(?<=[\w}})\]])\s*+{_WIDE}(?={_NAME}\s*=)", r"\quad "),  # in place of a comma
    (r"\\[,;:! \n]|~|\\(?:small|med|big)skip|\\(?:thin|en)space", " "),
    (r"\\lbrace(?![A-Za-z])", r"\{"),
    (r"\\rbrace(?![A-Za-z])", r"\}"),
    (r"\\(?:text|mbox)\{\s*\}|\\emph(?=\{\w+ )", " "),
    (r"\{=\}|:=|=:|\\coloneqq|\\triangleq|≔", "="),
    (r"\\\{\s*(?=\\begin)", ""),
    (r"(?<=\\end\{array\})\s*\\\}|(?<=\\end\{aligned\})\s*\\\}", ""),
    (r"\\(?:mathrm|text|operatorname|textrm|rm)\s*\{\s*d\s*\}|\{\\rm\s+d\}", " d"),
    (r"[−–]", "-"),
    (r"(?<=\d)\{,\}(?=\d(?!\d\d(?!\d)))|(?<=\b0)\{,\}", "."),  # a decimal comma
    (r"\\lbrack(?![A-Za-z])", "["),
    (r"\\rbrack(?![A-Za-z])", "]"),
    (r"(?<=[A-Za-z]),(?=(?:ss|eq) ?=)", ""),  # the comma of a flattened subscript, as in Gp,ss
]
_TOKEN = re.compile(
    rf"""\\(?:tag\*?|label)\{{(?P<label>[^{{}}]*)\}}
      | (?:\\q?quad|\\eqno|^|(?<=[\s,.⟧&]))\((?P<number>{NUMBER})\)(?=[\s.,]*+(?:$|⟧|\\end))
      | \\begin\{{(?P<begin>[A-Za-z*]+)\}} | \\end\{{(?P<end>[A-Za-z*]+)\}}
      | \\(?:text(?:rm|it|bf|normal)?|mbox|hbox|mathrm|intertext)\s*\{{(?P<text>[^{{}}]*)\}}
      | (?P<index>\b[ijk]\s*=\s*\d(?:\s*,\s*\d)+)
      | (?P<gap>⟧|&|\\q?quad(?![A-Za-z]))
      | (?P<implies>\\(?:(?:R|Longr|Leftr|Longleftr)ightarrow|implies|iff|forall)(?![A-Za-z]))
      | (?P<open>[(\[{{]|\\\{{) | (?P<close>[)\]}}]|\\\}})
      | (?P<stop>[,;:]|(?<!\.)\.(?![\d.]))
      | \\[A-Za-z]+ | \\. | .""",
    re.VERBOSE | re.DOTALL,
)
_PROSE = re.compile(
    r"\W*(?:[A-Za-z]{2,}\W+[A-Za-z]|(?:and|or|where|with|if|for|when|then|i\.e|is|are|as|at|"
    r"otherwise|provided|since|so|thus|hence|per|days?|years?|either|here|fig|figure)\b|[,.;]\s*$)",
    re.I,
)


@dataclass(frozen=True)
class Clause:
    kind: Literal["formula", "prose", "number"]
    text: str
    line: int
    """Counted from the start of the stretch."""


def clauses(math: str) -> Iterator[Clause]:
    math = MARK.sub(" ", math)
    math = re.sub(
        r"\\text\{(\\ensuremath\{(?:[^{}]|\{[^{}]*\})*+\})\}", r"\1", math
    )  # as LyX has it
    for _ in range(min(math.count(r"\ensuremath"), limits.MACRO_DEPTH)):
        math = replace_commands(math, "ensuremath", str)
    math = re.sub(r"\\(?:text|mathrm)\{(d[A-Za-z])\}", r" \1", math)  # as pandoc has it
    math = replace_commands(math, "boxed", _unboxed)
    math = _WITH_UNIT.sub(_unit_in_words, math)
    for pattern, replacement in _TIDYING:
        math = re.sub(pattern, partial(_on_same_lines, replacement), math)
    math = _REPEATED_SIGN.sub(r"\g<kept>", math)
    for clause in _Cutter(math).cut():
        inside = re.fullmatch(r"\((.*)\)", clause.text, re.DOTALL)
        if clause.kind == "formula" and inside and _is_statement(inside[1]):
            yield Clause("prose", "(", clause.line)
            yield from (Clause(c.kind, c.text, clause.line) for c in _Cutter(inside[1]).cut())
            yield Clause("prose", ")", clause.line)
        else:
            yield clause


def _unboxed(content: str) -> str:
    """The formula reader tells whether a box or a brace around a sum makes a factor of it."""
    if RELATION.search(content):
        return content
    return rf"\boxed{{{content}}}" if re.search("[-+−]", content) else f"{{{content}}}"


def _unit_in_words(match: re.Match[str]) -> str:
    unit = _TIME_UNITS[match["upright"] or match["divisor"] or match["spaced"] or match["span"]]
    words = f"{unit}s long" if match["span"] else f"per {unit}"
    return _on_same_lines(rf"{match['number']}\text{{ {words}}}", match)


def _on_same_lines(new: str, match: re.Match[str]) -> str:
    return new + lines_of(match.group())


def _is_statement(text: str) -> bool:
    """Whether the brackets around this text pair with each other, and hold a relation."""
    depth = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            return False
    return bool(RELATION.search(text))


class _Cutter:
    def __init__(self, math: str) -> None:
        self._math = math
        self._found: list[Clause] = []
        self._parts: list[str] = []
        self._line = self._first_line = self._depth = 0
        self._kept: list[bool] = []
        """For each open environment, whether it is part of a formula, as a matrix is."""

    def cut(self) -> list[Clause]:
        position = 0
        while match := _TOKEN.match(self._math, position):
            position = self._take(match)
            self._line += self._math.count("\n", match.start(), position)
        self._flush()
        return self._found

    def _take(self, match: re.Match[str]) -> int:
        kind, text = match.lastgroup, match.group()
        is_inside = self._depth > 0 or any(self._kept)
        if kind in ("label", "number"):
            if not is_inside:
                self._flush()
            self._found.append(Clause("number", match[kind].strip(), self._line))
        elif kind == "begin":
            return self._begin(match)
        elif kind == "end":
            if self._kept and self._kept.pop():
                self._add(text)
        elif kind == "gap" and any(self._kept):
            self._add(r"\\" if text == "⟧" else text if text == "&" else " ")
        elif kind == "gap" and (is_inside or (text == "&" and self._aligns(match))):
            self._add(" ")
        elif kind == "gap":
            self._flush()
        elif not is_inside and (kind in ("stop", "implies") or self._is_prose(match)):
            self._flush()
            words = "implies" if kind == "implies" else match["text"] or text
            self._found.append(Clause("prose", words, self._line))
        else:
            self._depth += (kind == "open") - (kind == "close")
            self._add(text)
        return match.end()

    def _aligns(self, match: re.Match[str]) -> bool:
        """Whether this & stands inside a formula, not between two."""
        ahead = self._math[match.end() : match.end() + 40].lstrip()
        return bool(RELATION.match(ahead) or ahead[:1] in "+-" or RELATION.fullmatch(self._last))

    def _is_prose(self, match: re.Match[str]) -> bool:
        is_script = self._last in ("_", "^")
        return bool(match["text"] and not is_script and _PROSE.match(match["text"]))

    def _begin(self, match: re.Match[str]) -> int:
        name = match["begin"]
        is_matrix = re.fullmatch(_MATRIX, name) and (
            not name.startswith(("array", "matrix")) or self._last in ("(", "[", "|")
        )
        is_piecewise = self._last == "=" and name not in ("aligned", "split")
        self._kept.append(bool(is_matrix or is_piecewise))
        if self._kept[-1]:
            self._add(match.group())
        has_columns = name.startswith(("array", "alignat", "alignedat"))
        columns = has_columns and re.compile(_COLUMNS).match(self._math, match.end())
        return columns.end() if columns else match.end()

    @property
    def _last(self) -> str:
        return next((part for part in reversed(self._parts) if part != " "), "")

    def _add(self, text: str) -> None:
        if text.isspace():
            if self._parts and self._parts[-1] != " ":
                self._parts.append(" ")
            return
        if not self._parts:
            self._first_line = self._line
        self._parts.append(text)

    def _flush(self) -> None:
        text = " ".join("".join(self._parts).split()).removeprefix("{}").strip()
        text = re.sub(r"(?<!\\) (?=[)\]}])|(?<=[(\[{]) ", "", text)
        if text:
            self._found.append(Clause("formula", text, self._first_line))
        self._parts, self._depth = [], 0
