r"""TeX's groups: which braces hold an argument, and what is left in print of the others.

Bare braces print nothing, so a - {b + c} is a - b + c. They may settle what the print leaves open,
as in a/{bc}, but never overrule it.
"""

import re
from dataclasses import replace

from verify.notation.errors import FormulaError, two_readings
from verify.notation.tokens import Token, Tokens, written
from verify.notation.vocabulary import ACCENTS, CLOSING, FUNCTIONS, SIGNS

_FUNCTION = re.compile(rf"(?:{'|'.join(FUNCTIONS)}|sqrt)$")
_LONGEST_FUNCTION = max(map(len, FUNCTIONS))
_LONGEST_INDEX = 60  # tokens in the index of a root
_OPENERS = CLOSING.keys() - {"|"}
_CLOSERS = set(CLOSING.values()) - {"|"}


def as_printed(items: list[Token], text: str) -> list[Token]:
    r"""With \frac and \sqrt for their other spellings, and without the braces that do not group."""
    values = {token.value for token in items}
    if r"\over" in values:
        items = _over_as_frac(items)
    if r"\root" in values:
        items = _root_as_sqrt(items)
    if {"^", "/", "_"} <= values:
        items = _scripts_as_frac(Tokens(items, len(text)))
    has_groups = not values.isdisjoint(("{", r"\boxed"))
    return _without_bare_braces(Tokens(items, len(text)), text) if has_groups else items


def arguments(tokens: Tokens) -> set[int]:
    r"""Where the arguments of ^, _, \frac, roots and accents start."""
    starts = set()
    for index, token in enumerate(tokens.items):
        value, following = token.value, index + 1
        if value == "^" or (value == "*" and tokens[index - 1].value == "*"):
            starts |= {following, following + (tokens[following].value in SIGNS)}
        elif value == r"\frac":
            starts |= {following, tokens.argument(following)[2]}
        elif value == r"\sqrt" and tokens[following].value == "[":
            closings = (i for i in range(index, index + _LONGEST_INDEX) if tokens[i].value == "]")
            starts.add(next(closings, index) + 1)
        elif value in ("_", r"\sqrt", "√", "∛") or (value[0] == "\\" and value[1:] in ACCENTS):
            starts.add(following)
    return starts


def _function_arguments(tokens: Tokens) -> set[int]:
    starts = set()
    for index in range(1, len(tokens)):
        before = tokens.spell(max(0, index - _LONGEST_FUNCTION), index)
        if tokens[index].value in ("{", "^", "_") and _FUNCTION.search(before):
            while tokens[index].value in ("^", "_"):
                index = tokens.argument(index + 1)[2]
            starts.add(index)
    return starts


def _over_as_frac(items: list[Token]) -> list[Token]:
    r"""\over divides the whole of its group: braces, \left and \right, or the formula."""
    done: list[Token] = []
    groups: list[tuple[int, bool]] = [(0, False)]  # where each starts; whether it has had \over

    def close() -> None:
        if groups.pop()[1]:
            done.extend(written("}", (done[-1].end, done[-1].end)))

    for token in items:
        if token.value == r"\over":
            start, is_divided = groups[-1]
            if is_divided:
                raise two_readings(token.span, r"{a \over b} \over c", r"a \over {b \over c}")
            first = done[start] if start < len(done) else token
            done[start:start] = written([r"\frac", "{"], (first.start, first.start))
            done += written("}{", token.span)
            groups[-1] = (start, True)
            continue
        is_group = token.sized or token.value in ("{", "}")
        if is_group and token.value in _CLOSERS and len(groups) > 1:
            close()
        done.append(token)
        if is_group and token.value in _OPENERS:
            groups.append((len(done), False))
    close()
    return done


def _root_as_sqrt(items: list[Token]) -> list[Token]:
    spellings = {r"\root": [r"\sqrt", "["], r"\of": ["]"]}
    return [
        part
        for token in items
        for part in (
            written(spellings[token.value], token.span, token.gap)
            if token.value in spellings
            else [token]
        )
    ]


def _scripts_as_frac(tokens: Tokens) -> list[Token]:
    """A superscript, a slash and a subscript, as in ¹/₂."""
    done, index = [], 0
    while index < len(tokens):
        token, slash = tokens[index], tokens.argument(index + 1)[2]
        if token.value == "^" and tokens.spell(slash, slash + 2) == "/_":
            done += [replace(token, value=r"\frac"), *tokens.items[index + 1 : slash]]
            index = slash + 2
        else:
            done.append(token)
            index += 1
    return done


def _outline(tokens: Tokens, first: int, last: int) -> str:
    """The outermost level of some tokens: each operand or bracket as a, each function as f."""
    marks, depth = [], 0
    for index in range(first, last):
        value = tokens[index].value
        depth -= value in _CLOSERS
        if depth <= 0 and value not in _CLOSERS:
            is_script = tokens[index - 1].value in ("^", "_") and index > first
            if value[1:] in FUNCTIONS:
                marks.append("f")
            elif value[1:] not in ACCENTS:
                marks.append("a" if is_script or tokens[index].starts_operand else value)
        depth += value in _OPENERS
    return "".join(marks)


def _is_kept(tokens: Tokens, opening: int, closing: int, text: str) -> bool:
    """Whether bare braces settle what would otherwise have two readings."""
    before, after = tokens[opening - 1].value, tokens[closing + 1].value
    if text[tokens[opening].start : tokens[opening].end] == "〖" and "/" in (before, after):
        return True  # Word builds up a fraction from these
    outline = _outline(tokens, opening + 1, closing)
    if after in ("^", "_"):
        return after == "^" and bool(re.fullmatch(r"a(_a)?\^a(_a)?", outline))
    if before == "/":
        return bool(re.fullmatch(r"[af][af_^'·×*]+", outline))
    return bool(re.fullmatch(r"[af][af_^'·×*/]*a", outline) and re.search("[f/]", outline))


def _is_bracket(tokens: Tokens, command: int, closing: int) -> bool:
    """Whether a box, or a brace drawn under a sum, makes one factor of that sum."""
    before, after = tokens[command - 1], tokens[closing + 1]
    outline = _outline(tokens, command + 2, closing)
    has_terms = bool(re.search("[-+±∓]", outline[1:]))
    is_further_term = outline[:1] in SIGNS and before.ends_operand
    is_multiplied = after.starts_operand or after.value in ("*", "·", "×", "/", "^")
    is_subtracted = before.value in ("-", "±", "∓") and not is_multiplied
    if has_terms and (is_subtracted or (is_further_term and is_multiplied)):
        raise FormulaError(
            "this sum may or may not be meant to stand in brackets",
            tokens.span(command, closing + 1),
            "write it in round brackets, or without the brace or box",
        )
    if is_further_term or not re.search("[-+±∓]|a[af]", outline) or re.search("[=<>≤≥≈]", outline):
        return False
    if not has_terms:
        return before.value == "/" or after.value == "^"
    return is_multiplied or before.ends_operand or before.value in ("·", "×", "/", "√")


def _without_bare_braces(tokens: Tokens, text: str) -> list[Token]:
    held = arguments(tokens) | _function_arguments(tokens)
    items = list(tokens.items)
    dropped = {index for index, token in enumerate(items) if token.value == r"\boxed"}
    for index, token in enumerate(tokens.items):
        first, closing, _ = tokens.argument(index)
        if token.value != "{" or first == index:
            continue
        is_boxed = tokens[index - 1].value == r"\boxed"
        if index - is_boxed in held:
            continue
        if is_boxed and _is_bracket(tokens, index - 1, closing):
            items[index] = replace(token, value="(")
            items[closing] = replace(items[closing], value=")")
        elif not _is_kept(tokens, index, closing, text):
            dropped |= {index, closing}
    return _without(items, dropped)


def _without(items: list[Token], dropped: set[int]) -> list[Token]:
    """A dropped brace leaves its text and its gap to the token inside it."""
    kept: list[Token] = []
    waiting: list[Token] = []
    for index, token in enumerate(items):
        if index in dropped:
            if token.value == "}" and kept and all(other.value == "}" for other in waiting):
                kept[-1] = replace(kept[-1], end=token.end)
            waiting.append(token)
            continue
        if waiting:
            # In {m}{u} and x_1{2}, the braces end a name.
            is_parted = bool(kept) and kept[-1].value.isalnum() and token.value.isalnum()
            closed = max((i + 1 for i, t in enumerate(waiting) if t.value == "}"), default=0)
            token = replace(
                token,
                start=[*waiting[closed:], token][0].start,
                gap=max(int(is_parted), token.gap, *(other.gap for other in waiting)),
                starts_line=any(other.starts_line for other in (*waiting, token)),
            )
        kept.append(token)
        waiting = []
    return kept
