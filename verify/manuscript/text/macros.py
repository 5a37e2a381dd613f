"""Writes out the macros that a manuscript defines, and those of common packages."""

import re
from dataclasses import dataclass

from verify.manuscript import limits
from verify.manuscript.text.marks import Groups, lines_of
from verify.manuscript.text.source import Source

_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)", re.DOTALL)
_SPACE = re.compile(r"\s+")
_OPTION = re.compile(r"[ \t]*\[([^\]]{0,300})\]")
_NEW = re.compile(
    r"\*?\s*+\{?\s*+(\\[A-Za-z]+)\s*+\}?\s*+(?:\[(\d)\]\s*+)?(?:\[([^\]]{0,300})\]\s*+)?(?=\{)"
)
_DEF = re.compile(r"\s*(\\[A-Za-z]+)\s*((?:#\d)*)\s*(?=\{)")
_EQUAL = re.compile(r"\\equal\s*\{([^{}]*)\}\s*\{([^{}]*)\}")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_DEFINERS = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand"}
# Giving these a new look does not change what they mean.
_FIXED = {"begin", "end", "par", "item", "label", "ref", "eqref", "caption", "title", "author"}
_FIXED |= {"section", "subsection", "subsubsection", "paragraph", "maketitle"}


@dataclass(frozen=True)
class _Macro:
    body: str
    arguments: int = 0
    default: str | None = None


_PACKAGES = {
    **dict.fromkeys(("dv", "od", "odv", "diff"), _Macro(r"\frac{d^{#1}#2}{d#3}", 3, "")),
    **dict.fromkeys(("nicefrac", "sfrac"), _Macro(r"\frac{#1}{#2}", 2)),
    **dict.fromkeys(("underbrace", "overbrace"), _Macro(r"\boxed{#1}\annotation", 1)),
    **dict.fromkeys(("num", "hl"), _Macro("#1", 1)),
    **dict.fromkeys(("color", "phantom", "vphantom", "hphantom", "vspace"), _Macro("", 1)),
    **dict.fromkeys(("dd", "dif"), _Macro("d")),
    "textcolor": _Macro("#2", 2),
    "texorpdfstring": _Macro("#1", 2),
    "multicolumn": _Macro("#3", 3),
    "xspace": _Macro(""),
    "ifthenelse": _Macro("", 3),
}


def expand_macros(source: Source) -> str:
    return _Expander(source).expand(source.text, 0)


class _Expander:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._macros = dict(_PACKAGES)
        self._uses = 0
        self._written = 0
        self._outermost = ("", 0)

    def expand(self, text: str, depth: int) -> str:
        if depth > limits.MACRO_DEPTH:
            raise self._refusal(f"calls itself, or nests over {limits.MACRO_DEPTH} deep")
        groups = Groups(text)
        parts, position = [], 0
        while match := _COMMAND.search(text, position):
            name, start = match.group()[1:], match.start()
            parts.append(text[position:start])
            if end := self._define(name, text, match.end(), groups):
                made = lines_of(text[start:end])
            elif name in self._macros and (call := self._call(name, text, match.end(), groups)):
                if not depth:
                    self._outermost = (name, start)
                body, end = call
                made = _on_lines(self.expand(body, depth + 1), text.count("\n", start, end))
                # TeX has ended the names of the commands on either side already.
                made = f" {made}" if made[:1].isalpha() and text[start - 1].isalpha() else made
                made += " " * bool(_ENDS_IN_COMMAND.search(made[-40:]))
            else:
                made, end = match.group(), match.end()
            parts.append(made)
            position = end
        return "".join([*parts, text[position:]])

    def _define(self, command: str, text: str, start: int, groups: Groups) -> int | None:
        is_def = command in ("def", "gdef")
        if not is_def and command not in _DEFINERS and command != "DeclareMathOperator":
            return None
        head = (_DEF if is_def else _NEW).match(text, start)
        if not head or not (group := groups.at(head.end())):
            return None
        name, body = head[1][1:], group[0].replace("\n", " ")
        if is_def:
            macro = _Macro(body, len(head[2]) // 2)
        elif command == "DeclareMathOperator":
            macro = _Macro(rf"\operatorname{{{body}}}")
        else:
            macro = _Macro(body, int(head[2] or 0), head[3])
        if name not in _FIXED:
            self._macros[name] = macro
        return group[1]

    def _call(self, name: str, text: str, end: int, groups: Groups) -> tuple[str, int] | None:
        """The macro's body with its arguments put in, and the position after them."""
        macro = self._macros[name]
        arguments = []
        if macro.default is not None:
            option = _OPTION.match(text, end)
            arguments.append(option[1] if option else macro.default)
            end = option.end() if option else end
        while len(arguments) < macro.arguments:
            space = _SPACE.match(text, end)
            end = space.end() if space else end
            token = _COMMAND.match(text, end)
            single = token.group() if token else text[end : end + 1]
            if single in ("", "}", "$"):
                return None
            argument, end = groups.at(end) or (single, end + len(single))
            arguments.append(argument)
        if name == "ifthenelse" and len(arguments) == 3:
            macro = _Macro(_branch(arguments[0]))
        self._spend(macro, arguments)

        def put_in(match: re.Match[str]) -> str:
            argument = "".join(arguments[int(match[2]) - 1 : int(match[2])])
            spacer = " " * bool(_ENDS_IN_COMMAND.search(argument[-40:]))
            return f"{match[1] + ' ' if match[1] else ''}{argument}{spacer}"

        return re.sub(r"(\\[A-Za-z]+)?#([1-9])", put_in, macro.body).replace("^{}", ""), end

    def _spend(self, macro: _Macro, arguments: list[str]) -> None:
        self._uses += 1
        self._written += len(macro.body) + sum(
            len(argument) * macro.body.count(f"#{number}")
            for number, argument in enumerate(arguments, 1)
        )
        if self._uses > limits.MACRO_USES or self._written > limits.CHARACTERS:
            raise self._refusal(
                f"takes the macros over the limit of {limits.MACRO_USES:,} uses or "
                f"{limits.CHARACTERS:,} characters"
            )

    def _refusal(self, problem: str) -> Exception:
        name, position = self._outermost
        place = self._source.place(self._source.text.count("\n", 0, position))
        message = f"{place}: the macro \\{name} {problem}; write it out, or remove it"
        return limits.refusal(self._source.path, message)


def _branch(test: str) -> str:
    """Only comparisons of text are decided. Any other test leaves a formula unreadable."""
    if _EQUAL.sub("", test).replace(r"\OR", "").replace(r"\or", "").strip():
        return r"\undecided"
    return "#2" if any(left == right for left, right in _EQUAL.findall(test)) else "#3"


def _on_lines(text: str, count: int) -> str:
    """With just as many line ends as the call had."""
    if text.count("\n") > count:
        text = text.replace("\n", " ")
    return text + "\n" * (count - text.count("\n"))
