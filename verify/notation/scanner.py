"""Text to tokens, which follow the formula as it prints."""

import re
import unicodedata
from dataclasses import replace

from verify.notation import limits
from verify.notation.errors import FormulaError, Span
from verify.notation.groups import as_printed
from verify.notation.pieces import Piece, pieces
from verify.notation.tokens import UNIT, WIDE, Token, Tokens
from verify.notation.vocabulary import (
    ACCENTS,
    COMBINING,
    FONTS,
    FUNCTIONS,
    GREEK,
    OPERATORS,
    RELATIONS,
    SIGNS,
    SYNONYMS,
)

_WORD_IN_BRACES = re.compile(r"\{[\s~A-Za-z]*\}")
_SPACED_OUT = re.compile(r"\{[\s~]*[A-Za-z](?: [A-Za-z])+[\s~]*\}")
_EQUATION_NUMBER = re.compile(r"\([A-Z]?\.?\d+(\.\d+)*[a-z]?\)")
# In double quotes, TOML turns the start of \beta, \frac, \nu, \rho and \tau into control codes.
_SWALLOWED = re.compile(
    "[\b\f]|\t(?=(au|heta|imes|ilde|ext|frac|anh?)(?![a-z]))|\r(?=ho|ight)|\n(?=u(?![a-z]))"
)
_SCRIPTS = {"<super>": "^", "<sub>": "_"}
_RAISED = ("°", "º", "†", "‡")  # superscripts by their shape


def tokenize(text: str) -> Tokens:
    if len(text) > limits.LENGTH:
        raise FormulaError(
            f"the formula is longer than {limits.LENGTH} characters",
            (limits.LENGTH, len(text)),
            "name its parts in [define]",
        )
    if swallowed := _SWALLOWED.search(text):
        raise FormulaError(
            "a backslash has turned into a control character",
            swallowed.span(),
            "put the formula in single quotes",
        )
    scanner = _Scanner(text)
    for piece in pieces(text):
        scanner.take(piece)
    items = _without_trimmings(_without_repeated_signs(as_printed(scanner.tokens, text)))
    return Tokens(items, items[-1].end if items else 0)


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[Token] = []
        self.gap = 0
        self.font = ""
        self.size: Piece | None = None
        self.starts_line = False
        self.in_word = False
        self.spaced_out = range(0)  # the text of a word with spaces between all its letters
        self.script: tuple[str, int] = ("", 0)  # the latest Unicode script, and where it ends

    def take(self, found: Piece) -> None:
        piece, start, end, kind = found
        if kind == "size":
            self.size = found
        elif kind == "unit":
            self._add(UNIT, start, end)
        elif kind:
            self.starts_line |= kind == "line" or piece == "\n"
            if start not in self.spaced_out:
                self.gap = max(self.gap, 1 if kind == "space" else WIDE)
        elif piece in FONTS:
            self.font = FONTS[piece]
        elif piece == "{" and self._opens_word(start):
            self.in_word, self.gap = True, max(self.gap, 1)
            if word := _SPACED_OUT.match(self.text, start):
                self.spaced_out = range(*word.span())
        elif piece == "}" and self.in_word:
            self.in_word, self.gap, self.font = False, 1, ""
        elif piece in _RAISED and self._latest not in ("^", "{", "_"):
            self._add("^", start, start)
            self._add(piece, start, end)
        elif len(piece) == 1 and piece not in SYNONYMS and not piece.isascii():
            self._unicode(piece, start, end)
        else:
            self._add(piece, start, end)

    @property
    def _latest(self) -> str:
        return self.tokens[-1].value if self.tokens else ""

    def _opens_word(self, start: int) -> bool:
        """Whether this brace only carries a font, as in \\mathrm{e}, and groups nothing."""
        is_argument = self._latest in ("^", "_") or self._latest[1:] in ACCENTS
        return bool(self.font and not is_argument and _WORD_IN_BRACES.match(self.text, start))

    def _unicode(self, character: str, start: int, end: int) -> None:
        tag, *codes = unicodedata.decomposition(character).split() or [""]
        plain = "".join(chr(int(code, 16)) for code in codes)
        if character in COMBINING and self.tokens and self.tokens[-1].is_letter:
            letter = self.tokens.pop()
            accent = replace(letter, value="\\" + COMBINING[character])
            self.tokens += [accent, replace(letter, end=end, gap=0)]
        elif tag in _SCRIPTS:
            if self.script == (tag, start):
                self.tokens.pop()
            else:
                self._add(_SCRIPTS[tag], start, start)
                self._add("{", start, start)
            for part in plain:
                self._add(part, start, end)
            self._add("}", end, end)
            self.script = (tag, end)
        elif tag == "<fraction>" and plain[-1].isdigit():
            for part in ["\\frac", *"{" + plain.replace("⁄", "}{") + "}"]:
                self._add(part, start, end)
        elif tag in ("<font>", "<wide>") and character != "ℓ":
            if re.search("SCRIPT|BLACK-LETTER|FRAKTUR", unicodedata.name(character)):
                self.font = "script"
            self._add(plain, start, end)
        elif (parts := unicodedata.normalize("NFD", character))[1:] in COMBINING:
            self._add(parts[0], start, end)
            self._unicode(parts[1], start, end)
        else:
            self._add(unicodedata.normalize("NFC", character), start, end)

    def _add(self, piece: str, start: int, end: int) -> None:
        value = SYNONYMS.get(piece, piece)
        if value == "ℜ":
            value, self.font = "R", "script"
        if value.startswith("\\"):
            value = GREEK.get(value[1:], value)
        if self.size and value == "|" and re.search("left|l$|right|r$", self.size.text):
            value = "\\lvert" if re.search("left|l$", self.size.text) else "\\rvert"
        if not _is_known(value):
            raise _unknown(piece, (start, end))
        start = self.size.start if self.size else start
        sized = self.size is not None
        self.tokens.append(Token(value, start, end, self.gap, self.font, sized, self.starts_line))
        self.gap, self.size, self.starts_line = 0, None, False
        if not self.in_word and value != "{":
            self.font = ""


def _is_known(value: str) -> bool:
    if value.startswith("\\") and (value[1:] in FUNCTIONS or value[1:] in ACCENTS):
        return True
    return value in OPERATORS or (len(value) == 1 and (value.isalpha() or value in "0123456789"))


def _unknown(piece: str, span: Span) -> FormulaError:
    if piece == "\\\\":
        return FormulaError("the backslash is doubled", span, "in single quotes, write it once")
    if piece in ("…", "\\ldots", "\\dots", "\\cdots"):
        return FormulaError("the dots cannot be read", span, "write out what they stand for")
    if piece in ("\\in", "∈"):
        return FormulaError("a set cannot be read", span, "write inequalities, as in 0 < p < 1")
    if piece.startswith("\\"):
        cure = "write out the paper's own macros; integrals, sums and limits cannot be read"
        return FormulaError(f"unknown command {piece}", span, cure)
    shown = piece if piece.isprintable() else f"U+{ord(piece[0]):04X}"
    return FormulaError(f"the character {shown} has no meaning in a formula", span, "remove it")


def _without_repeated_signs(tokens: list[Token]) -> list[Token]:
    """Many journals end a line with the sign that starts the next. It counts once."""
    kept: list[Token] = []
    for token in tokens:
        follows_sign = token.starts_line and len(kept) > 1 and kept[-2].value not in ("^", "_")
        pair = {kept[-1].value, token.value} if follows_sign else set()
        is_repeated = len(pair) == 1 and token.value in (*SIGNS, *RELATIONS, "/")
        if not (is_repeated or (pair and pair <= {"*", "·", "×"})):
            kept.append(token)
    return kept


def _without_trimmings(tokens: list[Token]) -> list[Token]:
    """Drop final punctuation, and an equation number that is set too far apart to be a factor."""
    tokens = _without_punctuation(tokens)
    opening = max((i for i, token in enumerate(tokens) if token.value == "("), default=0)
    if opening and _EQUATION_NUMBER.fullmatch("".join(t.value for t in tokens[opening:])):
        before = tokens[opening - 1].value
        if (
            tokens[opening].gap == WIDE
            or before in (",", ";")
            or (before == "." and tokens[opening].gap)
        ):
            return _without_punctuation(tokens[:opening])
    return tokens


def _without_punctuation(tokens: list[Token]) -> list[Token]:
    # One mark only: the dots of 0.333... say something.
    return tokens[:-1] if tokens and tokens[-1].value in (",", ".", ";") else tokens
