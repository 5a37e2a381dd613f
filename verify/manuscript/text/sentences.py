"""Marked text to sentences. Formulas that run over several lines are joined here."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from verify.manuscript import limits
from verify.manuscript.text.bare import split_bare
from verify.manuscript.text.clauses import NUMBER, RELATION, clauses
from verify.manuscript.text.document import SLOT, Role, Sentence, Snippet
from verify.manuscript.text.marks import MARK, Groups, Mark, lines_of

_DISPLAYS = (
    r"equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math|dmath|cases"
    r"|aligned|split|numcases|subnumcases|IEEEeqnarray"
)
_START = re.compile(
    rf"{MARK.pattern}|(?P<escape>\\[\\$])|\$\$?|\\[\[(]|\\ensuremath(?=\{{)"
    rf"|\\begin\{{(?P<name>(?:{_DISPLAYS})\*?)\}}"
)
_CLOSERS = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_WINDOW = 4 * limits.FORMULA_LENGTH
_LAYOUT = re.compile(
    r"\\(?:begin|end|label|hspace\*?)\{[^{}]*\}(?:\[[!A-Za-z]{1,5}\])?|\\\\(?:\[\w{1,8}\])?|~|\*\*+"
    r"|\\(?:text(?:bf|it|rm|sc|sl)|emph|em|bf|it|rm|noindent|indent|newline|centering|hline|mbox"
    r"|(?:top|mid|bottom)rule|(?:small|med|big)skip|q?quad|underline|newpage|small"
    r"|end(?:first)?head|end(?:last)?foot)(?![A-Za-z])"
    r"|\\[ ,;]"
)
_EMPHASIS = re.compile(r"(?<![\w^])[*_](?=[A-Za-z]{2})|(?<=[a-z]{2})[*_](?!\w)|(?<=\.)[*_]|[{}]")
_OWN_NUMBER = re.compile(rf"\s*+([.,;]?)\s*+\(({NUMBER})\)\s*+")
_STOP = re.compile(
    r"(?<!\b[Ee]q)(?<!\b[Ee]qs)(?<!\b[Ee]qn)(?<!\b[Ff]ig)(?<!\b[Ff]igs)(?<!i\.e)(?<!e\.g)(?<!\bal)"
    r"(?<!\bNo)(?<!\bresp)(?<!\bviz)[.?!](?=\s+[A-Z⟦]|\s*$)"
)
_ENDS_OPEN = re.compile(r"(?:[-+=<>≤≥≈×·/^_]|\\(?:times|cdot|[lg]eq?|pm|approx))$")
_REPEATABLE = re.compile(r"(?<![_^])(?:[-+=×·]|\\times|\\cdot)$")
_STARTS_OPEN = re.compile(r"[+×·/^_]|\\(?:times|cdot|pm)(?![A-Za-z])|" + RELATION.pattern)
_ASIDES = {Mark.HEADING: Role.HEADING, Mark.CAPTION: Role.CAPTION, Mark.ROW: Role.ROW}


def read_sentences(text: str, path: Path) -> list[Sentence]:
    builder, groups = _Builder(), Groups(text)
    position = scanned = line = count = 0
    after_math = False
    while match := _START.search(text, scanned):
        scanned = match.end()
        if match["escape"]:
            continue
        count += not match[1]
        if count + builder.order > 3 * limits.FORMULAS or count > limits.FORMULAS:
            message = f"the manuscript is over the limit of {limits.FORMULAS:,} formulas; split it"
            raise limits.refusal(path, message)
        math = None if match[1] else _math_at(text, match, groups)
        if not match[1] and not math:
            continue
        builder.prose(text[position : match.start()], line, after_math, bool(math))
        line += text.count("\n", position, match.start())
        if math:
            builder.math(math[0], line, is_bare=False)
            scanned = math[1]
        else:
            builder.mark(Mark(match[1]), match[2])
        line += text.count("\n", match.start(), scanned)
        position, after_math = scanned, bool(math)
    builder.prose(text[position:], line, after_math, False)
    builder.close()
    return builder.sentences


def _math_at(text: str, start: re.Match[str], groups: Groups) -> tuple[str, int] | None:
    """The mathematics that opens here, and the position after it."""
    if start.group() == r"\ensuremath":
        return groups.at(start.end())
    closer = rf"\end{{{start['name']}}}" if start["name"] else _CLOSERS[start.group()]
    end = text.find(closer, start.end(), start.end() + _WINDOW)
    if end < 0 or (closer == "$" and MARK.search(text, start.end(), end)):
        return None
    whole = text[start.start() : end + len(closer)]
    return whole if start["name"] else text[start.end() : end], end + len(closer)


@dataclass
class _Builder:
    sentences: list[Sentence] = field(default_factory=list)
    order: int = 0
    _parts: list[str] = field(default_factory=list)
    _snippets: dict[str, Snippet] = field(default_factory=dict)
    _line: int = 0
    _role: Role = Role.PROSE
    _title: str = ""
    _aside: tuple[Role, str] | None = None
    _unit: int = 0
    _theorem: tuple[int, str] = (0, "")
    _paragraph: int = 0
    _item: int = 0
    _items: int = 0
    _at_break: bool = False
    """A paragraph has just ended, though its sentence may go on."""
    _latest: Snippet | None = None
    _is_adjacent: bool = False
    """Nothing but space and equation numbers has come since the latest formula."""
    _unnumbered: list[Snippet] = field(default_factory=list)
    _shared_label: str = ""

    def mark(self, mark: Mark, detail: str) -> None:
        if mark is Mark.LABEL:
            self._shared_label = detail
            return
        if mark is Mark.PARAGRAPH:
            self._at_break = True
            return
        self.close()
        self._items += mark is Mark.ITEM
        self._item, self._at_break = self._items * (mark is Mark.ITEM), False
        self._paragraph += mark is not Mark.ITEM and not (mark is Mark.ROW and self._is_in_table)
        self._aside = (_ASIDES[mark], detail) if mark in _ASIDES else None
        if mark is Mark.PROOF and self._theorem[1]:
            self._role, (self._unit, self._title) = Role.PROOF, self._theorem
        elif mark in (Mark.THEOREM, Mark.PROOF, Mark.PASSAGE, Mark.END, Mark.HEADING):
            self._start_unit(mark, detail)

    @property
    def _is_in_table(self) -> bool:
        return self._aside is not None and self._aside[0] is Role.ROW

    def _start_unit(self, mark: Mark, title: str) -> None:
        was_theorem = self._role is Role.THEOREM
        self._unit = self._paragraph
        self._role = {Mark.THEOREM: Role.THEOREM, Mark.PROOF: Role.PROOF}.get(mark, Role.PROSE)
        self._title = title if mark in (Mark.THEOREM, Mark.PASSAGE) else ""
        if mark is not Mark.END or not was_theorem:
            self._theorem = (self._unit, title if mark is Mark.THEOREM else "")

    def prose(self, text: str, line: int, after_math: bool, before_math: bool) -> None:
        rows = _LAYOUT.sub(lambda m: " " + lines_of(m.group()), text).split("\n")
        for offset, row in enumerate(rows):
            is_last = offset == len(rows) - 1
            number = _OWN_NUMBER.fullmatch(row)
            if number and self._follows_formula:
                self._number(number[2])
                self._words(number[1], line + offset)
                continue
            touching = {
                "after_math": after_math and not offset,
                "before_math": before_math and is_last,
            }
            for part, is_math in split_bare(row, **touching):
                if is_math:
                    self.math(part, line + offset, is_bare=True)
                else:
                    self._words(_EMPHASIS.sub("", part), line + offset)

    @property
    def _follows_formula(self) -> bool:
        return bool(self._unnumbered) or self._is_adjacent

    def math(self, text: str, line: int, *, is_bare: bool) -> None:
        self._unnumbered = self._unnumbered if self._is_adjacent else []
        first, leading = self.order, ""
        found = list(clauses(text))
        for clause, following in zip_longest(found, found[1:]):
            if clause.kind == "formula":
                # A name before a colon opens a new row; it is no stray end of the last.
                self._is_adjacent &= not (
                    following and following.text == ":" and len(clause.text) < 12
                )
                self._formula(clause.text, line + clause.line, is_bare)
                if leading and self._latest and leading not in self._latest.labels:
                    self._latest.labels.append(leading)
            elif clause.kind == "prose":
                self._words(clause.text, line + clause.line)
            elif self.order == first and r"\label" in text:
                leading = clause.text
            else:
                self._number(clause.text)
        self._shared_label = ""

    def _number(self, label: str) -> None:
        for snippet in self._unnumbered:
            snippet.labels.insert(0, label)
        self._unnumbered = []

    def _formula(self, text: str, line: int, is_bare: bool) -> None:
        latest = self._latest
        if latest and self._is_adjacent and _continues(latest.text, text):
            if sign := _REPEATABLE.search(latest.text[-10:]):  # repeated at a line break
                text = re.sub(rf"^{re.escape(sign.group())}(?!(?<=[a-z])[A-Za-z])\s*", "", text)
            latest.text = f"{latest.text} {text}"[: limits.FORMULA_LENGTH + 1]
            # A printed number after a typeset name loses nothing by being bare.
            latest.is_bare |= is_bare and bool(re.search(r"[^\W\d]", text))
            self._at_break = False
            return
        is_stray = self._is_adjacent and (text[0] == "-" or not RELATION.search(text))
        is_doubtful = is_stray and latest in self._unnumbered
        # A page's running head may stand between the halves of a formula.
        is_announced = self._parts and re.search(r"(?:[:,]|\b(?:are|is|and))$", self._parts[-1])
        is_rest = self._at_break and text[0] == "-" and not (is_announced or RELATION.search(text))
        if latest and (text[0] == "+" or is_rest or (is_doubtful and "=" in latest.text)):
            latest.is_cut = True
        self._resume(starts_sentence=False)
        self.order += 1
        snippet = Snippet(text[: limits.FORMULA_LENGTH + 1], line, self.order, is_bare)
        if latest and is_doubtful and text[0] == "-":
            latest.is_cut = snippet.is_cut = True
        snippet.labels += [self._shared_label] if self._shared_label else []
        self._snippets[f"⟦{self.order}⟧"] = self._latest = snippet
        self._unnumbered.append(snippet)
        self._put(f"⟦{self.order}⟧", line)
        self._is_adjacent = True

    def _words(self, text: str, line: int) -> None:
        text = text.strip()
        if not text:
            return
        is_new = bool(re.match(r"(?!Where\b)[A-Z][a-z]", text))
        if is_new and self._is_adjacent and self._latest and line > self._latest.line:
            self.close()
        self._resume(starts_sentence=is_new)
        if re.search(r"[A-Za-z]{4}", text):
            self._unnumbered = []
        position = 0
        for stop in _STOP.finditer(text):
            self._put(text[position : stop.start()], line)
            self.close()
            position = stop.end()
        self._put(text[position:], line)
        self._is_adjacent = False

    def _resume(self, *, starts_sentence: bool) -> None:
        """After a blank line, decide whether the sentence and the paragraph go on."""
        if not self._at_break:
            return
        self._at_break = False
        runs_on = self._parts and (not self._aside or self._parts[-1].endswith(","))
        if starts_sentence or not runs_on:
            self.close()
            self._paragraph += 1
            self._aside, self._item = None, 0

    def _put(self, text: str, line: int) -> None:
        if text.strip():
            self._line = self._line if self._parts else line
            self._parts.append(text)

    def close(self) -> None:
        text = re.sub(r" (?=[,;:)])|(?<=\() ", "", " ".join(" ".join(self._parts).split()))
        if text and len(text) <= limits.SENTENCE_LENGTH:
            role, title = self._aside or (self._role, self._title)
            snippets = {slot: self._snippets[slot] for slot in re.findall(SLOT, text)}
            place = (self._unit, self._paragraph, self._item, len(self.sentences))
            self.sentences.append(Sentence(text, snippets, self._line, role, title, *place))
        self._parts, self._snippets, self._is_adjacent = [], {}, False


def _continues(first: str, second: str) -> bool:
    if _ENDS_OPEN.search(first[-10:]) and not first.endswith(("^+", "^-", "_+", "_-")):
        return True
    if second[0] == "-":
        # Two rows of a list, or two equations, could stand like this too.
        return bool(RELATION.search(first)) != bool(RELATION.search(second))
    return bool(_STARTS_OPEN.match(second)) or first.count("(") > first.count(")")
