"""Text to pieces: commands, characters and spaces, without what only decorates a formula."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

_LENGTH = r"\s*-?[\d.]+\s*(?:pt|mm|cm|em|ex|mu|in)"
_PIECE = re.compile(
    rf"""(?P<line> \\\\\*?\s*\[{_LENGTH}\s*\] | \\\\(?![A-Za-z])
          | \\(?:cr|newline|linebreak)(?![A-Za-z]) )
      | (?P<entity> &(?:[A-Za-z]{{2,8}}|\#\d{{2,6}}|\#x[\dA-Fa-f]{{2,5}}); )
      | (?P<wide> \\(?:q?quad|hfill|eqno)(?![A-Za-z]) | \\hspace\*?\{{[^{{}}]*\}} | & )
      | (?P<space> [\s~$\u200b-\u200d\u2060-\u2062\ufeff] | \\[\s,;:!>()\[\]]
          | \\(?:tag\*?|label)\{{[^{{}}]*\}}
          | \\(?:begin|end)
            \{{(?:equation|align|aligned|split|gather|gathered|multline|eqnarray)\*?\}}
          | \\(?:(?:display|text|script)style|nonumber|notag|(?:no)?limits|allowbreak|nobreak
              |(?:neg)?(?:thin|med|thick|en)space|(?:math)?strut|small|footnotesize)(?![A-Za-z])
          | \\(?:m?kern|[hm]skip){_LENGTH}
          | \\m?(?:left|right)\s*\. )
      | (?P<size> \\(?:m?left|m?right|middle|[bB]igg?[lrm]?)(?![A-Za-z]) )
      | (?P<equals> := | =: | \\(?:stackrel|overset)\s*\{{[^=]{{1,30}}?\}}\s*\{{\s*=\s*\}} )
      | (?P<tag> </?(?:sup|sub|i|b|em|strong)> )
      | (?P<elementwise> \.(?=[*/^]) )
      | \\not= | \\operatorname\* | \\[A-Za-z]+ | \\. | [<>!=]= | \+/- | .""",
    re.VERBOSE | re.DOTALL,
)
_OPTIONS = re.compile(r"\*?\s*(?:\[[^\[\]]{0,80}\]\s*)?")
_ANNOTATION = re.compile(r"\s*(?:\\limits\s*)?[_^]\s*(?:\\(?:text|math|mbox)[a-z]*\s*(?=\{))?")
_SINGLE = re.compile(r"\\[A-Za-z]+|.", re.DOTALL)
_TAGS = {"<sup>": "^{", "<sub>": "_{", "</sup>": "}", "</sub>": "}"}

_INVISIBLE = (r"\color", r"\phantom", r"\hphantom", r"\vphantom", r"\vspace", r"\mspace")
"""They print nothing of their argument."""
_COLOURED = (r"\textcolor", r"\mathcolor", r"\colorbox")
"""They print their second argument."""
_TRANSPARENT = (
    *(r"\mathop", r"\mathord", r"\mathbin", r"\mathrel", r"\mathinner", r"\mathopen"),
    *(r"\mathclose", r"\mathclap", r"\smash", r"\ensuremath", r"\hl", r"\num", r"\numprint"),
)
"""They print their argument as it is."""
_ANNOTATED = (r"\underbrace", r"\overbrace", r"\underbracket", r"\overbracket")
_QUANTITIES = (r"\SI", r"\qty")
_UNITS = (r"\si", r"\unit")


class Piece(NamedTuple):
    text: str
    start: int
    end: int
    kind: str = ""
    """line, wide or space for a gap; size for \\left and its kin; unit for siunitx's units."""


def pieces(text: str) -> Iterator[Piece]:
    return _Cutter(text).cut()


class _Cutter:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.ends: dict[int, int] = {}
        """Where the group ends that starts at a place."""
        self.annotated: dict[int, int] = {}
        """Where the annotation ends that follows a closing brace."""
        self.units: set[int] = set()
        """Where the second arguments of \\SI start."""
        opened = []
        for match in re.finditer(r"\\.|[{}]", text):
            if match.group() == "{":
                opened.append(match.start())
            elif match.group() == "}" and opened:
                self.ends[opened.pop()] = match.end()

    def cut(self) -> Iterator[Piece]:
        while match := _PIECE.match(self.text, self.position):
            start, self.position = match.start(), self.annotated.get(match.start(), match.end())
            if start in self.units:
                yield from self._unit(start, start)
            elif match.lastgroup:
                yield from self._named(match.lastgroup, match.group(), start)
            elif match.group().startswith("\\"):
                yield from self._command(match.group(), start)
            else:
                yield Piece(match.group(), start, self.position)

    def _named(self, kind: str, typed: str, start: int) -> Iterator[Piece]:
        end = self.position
        if kind == "entity" and len(character := html.unescape(typed)) == 1:
            yield Piece(character, start, end, "space" if character.isspace() else "")
        elif kind == "tag" and "</" + typed.lstrip("</") in self.text:
            yield from (Piece(part, start, end) for part in _TAGS.get(typed, ""))
        elif kind in ("entity", "tag"):  # it only looks like HTML, as a<b>c does
            self.position = start + 1
            yield Piece(typed[0], start, start + 1, "wide" if kind == "entity" else "")
        elif kind == "equals":
            yield Piece("=", start, end)
        elif kind != "elementwise":  # the dot of MATLAB's .* adds nothing for scalars
            yield Piece(typed, start, end, kind)

    def _group(self, position: int) -> int | None:
        """Where the braces open that follow a command and its options."""
        options = _OPTIONS.match(self.text, position)
        return options.end() if options and options.end() in self.ends else None

    def _command(self, name: str, start: int) -> Iterator[Piece]:
        first = self._group(self.position)
        second = None if first is None else self._group(self.ends[first])
        if first is None:
            if name not in _TRANSPARENT:
                yield Piece(name, start, self.position)
        elif name in _INVISIBLE:
            self.position = self.ends[first]
            yield Piece(" ", start, self.position, "space")
        elif name in _TRANSPARENT:
            yield self._opening(start, first)
        elif name in _COLOURED and second:
            yield self._opening(start, second)
        elif name in _QUANTITIES and second:
            self.units.add(second)
            yield self._opening(start, first)
        elif name in _UNITS:
            yield from self._unit(start, first)
        elif name in _ANNOTATED:
            self._pass_annotation(self.ends[first])
            yield Piece(r"\boxed", start, self.position)
        else:
            yield Piece(name, start, self.position)

    def _opening(self, start: int, brace: int) -> Piece:
        self.position = brace + 1
        return Piece("{", start, self.position)

    def _pass_annotation(self, end: int) -> None:
        mark = _ANNOTATION.match(self.text, end)
        if mark and (label := _SINGLE.match(self.text, mark.end())):
            self.annotated[end - 1] = self.ends.get(mark.end(), label.end())

    def _unit(self, start: int, brace: int) -> Iterator[Piece]:
        self.position = self.ends[brace]
        unit = self.text[brace + 1 : self.position - 1]
        if percent := re.match(r"\s*\\(?:percent|%)", unit):
            yield Piece("%", start, self.position)
            unit = unit[percent.end() :]
        if unit.strip():
            yield Piece(unit, start, self.position, "unit")
