"""The numbers that a sentence, a caption or a table gives to names."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from sympy import Symbol

from verify.manuscript.model import shapes
from verify.manuscript.model.definitions import Definitions, head_of
from verify.manuscript.model.names import flattened_name, name_of, variable_under
from verify.manuscript.model.system import System
from verify.manuscript.text.document import SLOT, Block, Sentence, Snippet
from verify.manuscript.text.marks import CELL
from verify.notation.spelling import spelling_of

_UNIT = re.compile(r"(?: \(?[A-Za-zµμ/]|/[a-z]{3}).*$")
_SCALED = re.compile(r"\s*(?:%|\\%|percent|million|thousand|billion|[x×] ?10|,\d{3}|[eE] ?[-+]?\d)")
_VALUE = rf"({SLOT}|\d+(?:\.\d+)?(?![\d/]))"
_NEXT_VALUE = re.compile(rf",? ?(and |or |to )?{_VALUE}")
_MOVED_TO = re.compile(rf" (?:is \w+ed )?(?:from (?:{SLOT}|[\d.]+) )?(?:up |down )?to {_VALUE}")
_STEP = r"\b(?:[Ww]e|[Nn]ow) (?:now )?(?:increase|decrease|raise|lower|reduce|change) $"
"""Otherwise "from 1 to 2" is a range."""
_PANEL = re.compile(r"(?<![\w)])\(([a-h])\)")
_FACTOR = re.compile(r"\\?%$|\\times|×|10\^\S+ +\S")
"""In a column of units."""
_FLATTENED_POWER = re.compile(r"10[2-9]")
_INDICES = r"sensitivit|\bind(?:ex|ices)\b|PRCC|elasticit"
_NOT_VALUES = rf"{_INDICES}|guess|prior|ref|source|range|min|max|lower|upper|error|s\.?d\b|no\b"


@dataclass(frozen=True)
class Setting:
    name: str
    value: str
    """Empty if it is doubtful."""
    snippet: Snippet | None = None


@dataclass
class Numbers:
    """Settings, sorted for one system."""

    values: dict[Symbol, list[str]] = field(default_factory=dict)
    """Of parameters and shorthand: each value that is printed."""
    initial: dict[Symbol, str] = field(default_factory=dict)
    snippets: list[Snippet] = field(default_factory=list)


def settings_in(sentence: Sentence, text: str | None = None) -> list[Setting]:
    """Of a sentence, or of a part of it."""
    snippets = sentence.within(sentence.text if text is None else text)
    found = [setting for snippet in snippets for setting in _settings(snippet, sentence)]
    return [replace(s, value="") for s in found] if _mixes_units(str(sentence)) else found


def _mixes_units(text: str) -> bool:
    """Rates per day and per year cannot stand in one scenario as they are."""
    unit = "(hour|day|week|month|year)"
    units = re.findall(rf"(?:per |/ ?){unit}|{unit}s?\W{{0,6}}-1", text)
    return len({"".join(unit) for unit in units}) > 1


def _settings(snippet: Snippet, sentence: Sentence) -> Iterator[Setting]:
    chain, after = shapes.chain(snippet.text), sentence.after(snippet)
    if not chain.relations:
        yield from _in_words(snippet, sentence)
        return
    sides = chain.equals
    if len(sides) < 2:
        return
    names, values = shapes.entries(sides[0]), shapes.entries(sides[-1])
    if names and values and len(names) == len(values):
        yield from (Setting(n, v, snippet) for n, v in zip(names, values, strict=True))
        return
    is_sure = not (snippet.is_cut or _SCALED.match(after))
    waiting: list[str] = []
    for side in sides[:-1]:
        # A lost comma leaves `a = 0.1 b = 2`.
        if merged := re.fullmatch(r"([\d.]+) (\D.*)", side):
            yield from (Setting(name, merged[1], snippet) for name in waiting)
            waiting, side = [], merged[2]
        is_sure &= head_of(side)[0] is not None or (snippet.is_bare and side.isalnum())
        waiting.append(side)
    printed = [sides[-1], *_further_values(after, sentence)]
    # The comma of 1,000 parts two formulas as well.
    is_sure &= not any(
        re.fullmatch(r"\d{1,3},\d{3}(?:\.\d+)?", f"{a},{b}") for a, b in pairwise(printed)
    )
    for value in printed:
        yield from (Setting(name, value if is_sure else "", snippet) for name in waiting)


def _further_values(text: str, sentence: Sentence) -> Iterator[str]:
    """After the first of `b = 1, 2 and 5`. The end of a range is doubtful."""
    while (more := _NEXT_VALUE.match(text)) and shapes.is_number(value := _text(more[2], sentence)):
        text = text[more.end() :]
        yield "" if more[1] == "to " or _SCALED.match(text) else value


def _text(word: str, sentence: Sentence) -> str:
    return sentence.snippets[word].text if word in sentence.snippets else word


def _in_words(snippet: Snippet, sentence: Sentence) -> Iterator[Setting]:
    """As in "raising b to 0.5", and "from the initial value (1, 2)"."""
    before, after = sentence.before(snippet), sentence.after(snippet)
    moved = _MOVED_TO.match(after)
    if moved and (" from " not in moved.group() or re.search(_STEP, before)):
        value, rest = _text(moved[1], sentence), after[moved.end() :]
        if shapes.is_number(value):
            is_sure = not (_SCALED.match(rest) or _NEXT_VALUE.match(rest))
            yield Setting(snippet.text, value if is_sure else "", snippet)
    elif shapes.entries(snippet.text) and re.search(r"\binitial \w+(?: \w+){0,4} $", before, re.I):
        yield Setting("", snippet.text, snippet)


def classified(settings: Sequence[Setting], system: System, definitions: Definitions) -> Numbers:
    numbers = Numbers()
    starts: dict[Symbol, set[str]] = {}
    for setting in settings:
        listed = [] if setting.name else shapes.entries(setting.value) or []
        if len(listed) == len(system.variables) and not (starts or system.order_is_doubtful):
            starts = {v: {text} for v, text in zip(system.variables, listed, strict=True)}
        name, arguments = head_of(setting.name)
        if setting.snippet and setting.snippet.is_bare:
            name = flattened_name(setting.name, system.parameters) or name
        if name is None:
            continue
        variable = variable_under(name, system.variables)
        is_plain = shapes.is_number(setting.value) and arguments in ((), ("0",))
        value = setting.value if is_plain else ""
        if name in system.parameters or (value and not variable and definitions.of(name)):
            numbers.values.setdefault(name, []).append(value)
        elif variable and (name == variable or spelling_of(name).subscript.endswith("0")):
            starts.setdefault(variable, set()).add(value)
        else:
            continue
        numbers.snippets += [setting.snippet] if setting.snippet else []
    single = {name: min(texts) for name, texts in starts.items() if len(texts) == 1}
    if len(single) == len(system.variables) and all(map(shapes.is_number, single.values())):
        numbers.initial = single
    return numbers


def panels_of(captions: Sequence[Sentence]) -> tuple[list[Setting], list[list[Setting]]]:
    """What a figure's captions set for all of it, and for each of the panels (a), (b), ..."""
    common: list[Setting] = []
    panels: dict[str, list[Setting]] = {}
    letter, paragraph = "", -1
    for position, sentence in enumerate(captions):
        first, *rest = _PANEL.split(sentence.text)
        later = [s for s in captions[position:] if s.paragraph == sentence.paragraph]
        is_between = paragraph == sentence.paragraph and any(_PANEL.search(s.text) for s in later)
        (panels[letter] if is_between else common).extend(settings_in(sentence, first))
        parts = [settings_in(sentence, text) for text in rest[1::2]]
        # In "(a) k = 1, (b) k = 2, with r = 3" the last value is that of every panel.
        varied = {setting.name for part in parts[:-1] for setting in part}
        if varied and varied <= {setting.name for setting in parts[-1]}:
            common += [setting for setting in parts[-1] if setting.name not in varied]
            parts[-1] = [setting for setting in parts[-1] if setting.name in varied]
        for letter, part in zip(rest[::2], parts, strict=True):
            panels.setdefault(letter, []).extend(part)
            paragraph = sentence.paragraph
    return common, [panel for panel in panels.values() if panel]


def cells_of(block: Block) -> list[list[str]]:
    return [[part.strip().replace("−", "-") for part in str(row).split(CELL)] for row in block.rows]


def columns(block: Block, known: Collection[Symbol]) -> Iterator[tuple[str, list[Setting]]]:
    """Of a table of parameters: each column or row of numbers, with its title."""
    table = cells_of(block)
    kinds = {
        bool(re.search(_INDICES, cell, re.I))
        for row in table[:1]
        for cell in row
        if re.search(f"value|{_INDICES}", cell, re.I)
    }
    if any(s.says(_INDICES) for s in [*block.captions, *block.rows[:1]]) and len(kinds) < 2:
        return
    if _mixes_units(" ".join(map(str, block.rows))):
        return
    is_typeset = any(not snippet.is_bare for row in block.rows for snippet in row)
    for cells in (table, [list(column) for column in zip(*table, strict=False)]):
        named = [
            (name, row)
            for row in cells
            for name in [next((cell for cell in row if name_of(cell) in known), "")]
            if name
            and not any(_number(a) and _FACTOR.match(b) for a, b in pairwise(row))
            and not _goes_on(row, cells)
        ]
        if len(named) < 2 or any(sum(name_of(c) in known for c in row) > 1 for _, row in named):
            continue
        for column in range(max(len(row) for _, row in named)):
            title = "".join(cells[0][column : column + 1])
            if not re.search(_NOT_VALUES, title, re.I):
                values = [(name, _number("".join(row[column : column + 1]))) for name, row in named]
                yield (
                    title,
                    [
                        Setting(name, value)
                        for name, value in values
                        if value and (is_typeset or _is_whole(value))
                    ],
                )


def _goes_on(row: list[str], table: list[list[str]]) -> bool:
    """Whether the next row has no name, and gives a second value."""
    following = table[table.index(row) + 1 : table.index(row) + 2]
    return any(not cells[0] and any(map(_number, cells)) for cells in following)


def _is_whole(value: str) -> bool:
    """In plain text, 106 may be what is left of a power of ten."""
    return not _FLATTENED_POWER.fullmatch(value)


def _number(cell: str) -> str:
    """The number that a cell holds, perhaps with a unit."""
    unit = _UNIT.search(cell)
    has_more = unit and (
        _SCALED.match(unit.group()) or re.search(r"(?<![-^{⁻])\d|\b(?:to|or)\b", unit.group())
    )
    number = cell[: unit.start()] if unit and not has_more else cell
    return number if shapes.is_number(number) else ""
