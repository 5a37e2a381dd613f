"""Tokens to a tree, by recursive descent. Whatever has two readings is refused with both."""

import re
from dataclasses import replace

from verify.notation import doubts, limits, stars
from verify.notation.cursor import Cursor
from verify.notation.errors import FormulaError, two_readings
from verify.notation.names import Names, Word, derivative_error, split_run
from verify.notation.tokens import WIDE, Token, Tokens
from verify.notation.tree import (
    Bracket,
    Call,
    Constant,
    Fraction,
    Name,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
    unbracketed,
    walk,
)
from verify.notation.vocabulary import ACCENTS, CLOSING, FUNCTIONS, INVERSES, SIGNS

_NUMBER = re.compile(r"(\d*\.\d+|\d+)(?:([eE])([+-]?\d+)(?!\.?\d))?")
_IN_NUMBER = set("0123456789.eE+-")
_MINUS_ONE = Sum((Number("1"),), ("-",))
_SHAPES = {"\\{": "{", "\\}": "}", "\\lvert": "|", "\\rvert": "|"}


class ExpressionParser(Cursor):
    def __init__(self, text: str, tokens: Tokens, names: Names, depth: int = 0) -> None:
        super().__init__(text, tokens, names, depth)
        self.words: dict[int, Word] = {}
        self.in_bars = False

    def whole(self) -> Node:
        tree = self.sum()
        if self.token.value:
            raise self.unexpected()
        return tree

    def sum(self) -> Node:
        start = self.index
        if sign := self.accept(*SIGNS):
            doubts.refuse_two_signs(self)
        signs, terms = [sign], [self._term()]
        while sign := self.accept(*SIGNS):
            doubts.refuse_two_signs(self)
            signs.append(sign)
            terms.append(self._term())
        return (
            terms[0] if signs == [""] else Sum(tuple(terms), tuple(signs), span=self.since(start))
        )

    def starts_factor(self) -> bool:
        return self.token.starts_operand and not (self.token.value == "|" and self.in_bars)

    def _at_low_dot(self) -> bool:
        """Whether a full stop multiplies, as in a.b; in 0.(3) it starts a recurring decimal."""
        following = self.tokens[self.index + 1]
        is_recurring = re.match(r"\d\.\(\d+\)", self.tokens.spell(self.index - 1, self.index + 12))
        is_between = following.starts_operand and following.gap < WIDE and not following.is_digit
        return self.token.value == "." and is_between and not is_recurring

    def _term(self) -> Node:
        start = last = self.index
        factors, operators = [self._signed_factor()], list[str]()

        def product() -> Node:
            joined = Product(tuple(factors), tuple(operators), span=self.since(start))
            return joined if operators else factors[0]

        while True:
            if self.token.value == "/":
                factors, operators = [self._quotient(product(), start)], []
            elif self.token.value in ("*", "·", "×") or self._at_low_dot():
                doubts.refuse_bare_star(self, factors[-1], last)
                operators.append("×" if self.advance().value == "×" else "·")
                last = self.index
                factors.append(self._signed_factor())
            elif self.starts_factor():
                previous, last = last, self.index
                operators.append("")
                factors.append(self._factor())
                doubts.refuse_doubtful_product(self, factors[-2], factors[-1], previous, last)
            else:
                return product()

    def _quotient(self, numerator: Node, start: int) -> Node:
        slash = self.index
        self.advance()
        if self.ahead(2) == "dt" and self.tokens[start].value == "d":
            raise derivative_error(self.tokens.span(start, self.index + 2))
        denominator = self._signed_factor()
        end = self.index
        scaled = isinstance(denominator, Number) and self.ahead(4) in ("×10^", "·10^")
        # Tables print 1/70 × 365 for a rate of one in 70 years.
        scaled |= self.names.is_value and bool(re.fullmatch(r"[×·]\d", self.ahead(2)))
        if scaled or self.starts_factor():
            self.accept("×", "·")
            self._factor()
            top, bottom = self.source(start, slash), self.source(slash + 1, end)
            raise two_readings(
                self.since(start),
                f"{top}/({self.source(slash + 1)})",
                f"({top}/{bottom}) {self.source(end)}",
            )
        return Fraction(numerator, denominator, slash=True, span=self.since(start))

    def _signed_factor(self) -> Node:
        start = self.index
        if sign := self.accept(*SIGNS):
            return Sum((self._factor(),), (sign,), span=self.since(start))
        return self._factor()

    def _factor(self) -> Node:
        start = self.index
        base = self._atom()
        if not self._at_power():
            return base
        caret = self.index
        if isinstance(base, Call) and self.tokens[start].value in ("\\ln", "\\log"):
            name, argument = self.source(start, start + 1), self.source(start + 1)
            self._exponent(base, start)
            power = self.source(caret)
            raise two_readings(
                self.since(start), f"({name}{argument}){power}", f"{name}({argument}{power})"
            )
        exponent = self._exponent(base, start)
        if self._at_power():
            middle = self.index
            self._exponent(base, start)
            tower = self.source(caret + 1).lstrip("*")
            raise two_readings(
                self.since(start),
                f"({self.source(start, middle)}){self.source(middle)}",
                f"{self.source(start, caret)}^{{{tower}}}",
            )
        doubts.refuse_doubtful_power(self, base, exponent, start)
        return self._raised(base, exponent, start)

    def _raised(self, base: Node, exponent: Node, start: int) -> Node:
        """The arguments of a name may follow its power, as in R^2(p) and x^2(t)."""
        if isinstance(base, Name) and not base.arguments:
            base = self._with_arguments(base, start)
        self._skip_time(base)
        return Power(base, exponent, span=self.since(start))

    def _at_power(self) -> bool:
        is_double_star = self.ahead(2) == "**" and not self.tokens[self.index + 1].gap
        return self.token.value == "^" or is_double_star

    def _exponent(self, base: Node, start: int) -> Node:
        lead = self.source(start)
        is_caret = self.advance().value == "^"
        if not is_caret:
            self.advance()  # the second star of **
        first = self.index
        label = self.tokens[self.tokens.argument(first)[0]]
        if isinstance(base, Name) and label.is_letter and label.font == "text":
            typed = self.source(start, self.tokens.argument(first)[2])
            cure = f"declare {typed} as a name, or write the exponent without \\text"
            raise FormulaError("this superscript may be a label or a power", label.span, cure)
        if self.token.value == "{":
            return self._argument()
        sign = self.accept(*SIGNS)
        with self.deeper():
            exponent = self._atom()
        is_enclosed = isinstance(exponent, Bracket)
        exponent = unbracketed(exponent)
        typed, end = self.source(first), self.index
        if sign:
            exponent = Sum((exponent,), (sign,), span=self.since(first))
        if is_enclosed:
            return exponent
        # TeX raises one digit only. No one means 10^1 2 or x^1 0, however.
        if is_caret and re.fullmatch(r"\d[1-9]\d*", typed) and base != Number("10"):
            raise two_readings(
                self.since(start), f"{lead}^{{{typed}}}", f"{lead}^{typed[0]} * {typed[1:]}"
            )
        if typed == "1" and self.token.is_digit:
            self._number()
            digits, rest = self.tokens.spell(first, self.index), self.source(end)
            raise two_readings(self.since(start), f"{lead}^{{{digits}}}", f"{lead} * {rest}")
        is_exponential = base == Constant("e")
        runs_on = self.starts_factor() and (sign or (is_exponential and not self.token.gap))
        is_split = (typed == "1" and self.accept("/")) or (
            sign and is_exponential and self.accept("/", "*")
        )
        if is_split or (runs_on and not isinstance(base, Number)):
            with self.deeper():
                self._factor()
            whole, rest = self.source(first), self.source(end)
            raise two_readings(
                self.since(start), f"{lead}^{{{whole}}}", f"{lead}^{{{typed}}} {rest}"
            )
        return exponent

    def _atom(self) -> Node:
        start, value = self.index, self.token.value
        if self.token.is_digit or (value == "." and self.tokens[start + 1].is_digit):
            return self._number()
        if self.token.is_letter or value == "{" or (value[:1] == "\\" and value[1:] in ACCENTS):
            if start not in self.words:
                self.words |= {
                    word.start: word for word in split_run(self.tokens, start, self.names)
                }
            if start in self.words:
                return self._word(self.words[start])
        if value in CLOSING:
            return self._bracket()
        if not self.starts_factor():
            raise self.unexpected()
        self.advance()
        with self.deeper():
            if value == "\\frac":
                return self._fraction(start)
            if value in ("\\sqrt", "√", "∛"):
                return self._root(start)
            return self._call(value[1:], start)

    def _number(self) -> Node:
        start = end = self.index
        while self.tokens[end].value in _IN_NUMBER and (end == start or not self.tokens[end].gap):
            end += 1
            if self.tokens[end].value in SIGNS and not self.tokens[end - 1].is_letter:
                break
        match = _NUMBER.match(self.tokens.spell(start, end))
        if not match:
            raise self.unexpected()
        self.index += match.end()
        mantissa, letter, power = match.groups()
        if match.end() > limits.DIGITS or (letter and abs(int(power)) > limits.DIGITS):
            raise limits.too_many_digits(self.since(start))
        if letter:
            doubts.refuse_scientific(self, start, mantissa, letter, power)
        return Number(match.group().lower(), span=self.since(start))

    def _word(self, word: Word) -> Node:
        self.index = word.reading.end
        if isinstance(word.meaning, str):
            doubts.refuse_area_function(self, word)
            with self.deeper():
                return (
                    self._root(word.start)
                    if word.meaning == "sqrt"
                    else self._call(word.meaning, word.start)
                )
        meaning = word.meaning
        if isinstance(meaning, Name) and not word.reading.exponent:
            meaning = self._with_arguments(stars.with_star(self, meaning, word.start), word.start)
        self._skip_time(meaning)
        name = replace(meaning, span=self.since(word.start))
        if word.reading.exponent:
            return self._raised(name, self._part(*word.reading.exponent), word.start)
        return name

    def _with_arguments(self, name: Name, start: int) -> Name:
        """Shorthand that is printed as a function of names, H(a, b), is that shorthand."""
        if name.symbol not in self.names.shorthand or self.token.value != "(":
            return name
        if not (end := self._end_of_arguments()):
            return name
        if self.ahead(3) == "(t)":  # a total, such as N(t)
            self.index += 3
            return name
        opening, found = self.index, self._enclosed()[1]
        symbols = tuple(node.symbol for node in found if isinstance(node, Name))
        if len(symbols) == len(found):
            return replace(name, arguments=symbols)
        if len(found) > 1 or re.fullmatch(r"-?[\d.]+", self.tokens.spell(opening + 1, end)):
            head = self.source(start, opening)
            cure = f"write that value out, or {head} * {self.source(opening)} for a product"
            message = f"{head} is shorthand, and cannot be evaluated at other arguments"
            raise FormulaError(message, self.since(start), cure)
        self.index = opening
        return name

    def _end_of_arguments(self) -> int | None:
        """Where the bracket closes that opens here, if it holds no other."""
        for index in range(self.index + 1, len(self.tokens)):
            if self.tokens[index].value in ("(", ")"):
                return index if self.tokens[index].value == ")" else None
        return None

    def _skip_time(self, node: Node) -> None:
        if isinstance(node, Name) and self.names.varies(node.symbol) and self.ahead(3) == "(t)":
            self.index += 3

    def _bracket(self) -> Node:
        start = self.index
        opening, inner, closing = self._enclosed()
        if len(inner) > 1:
            raise FormulaError("a list cannot stand here", self.since(start), "give one formula")
        if opening.value == "{" and not isinstance(inner[0], Sum):
            if isinstance(inner[0], Product) and self._at_power():  # TeX prints no brackets here
                held = self.source(start + 1, self.index - 1)
                raise two_readings(self.since(start), f"({held})^…", f"{held}^…")
            return inner[0]
        shapes = (_SHAPES.get(token.value, token.value) for token in (opening, closing))
        return Bracket(inner[0], *shapes, span=self.since(start))

    def _enclosed(self) -> tuple[Token, list[Node], Token]:
        opening, outer = self.advance(), self.in_bars
        self.in_bars = opening.value == "|"
        with self.deeper():
            inner = [self.sum()]
            while self.accept(","):
                doubts.refuse_thousands_in_list(self)
                inner.append(self.sum())
        self.in_bars = outer
        closing, wanted = self.token, CLOSING[opening.value]
        is_paired = opening.sized and closing.sized and {wanted, closing.value} <= {")", "]", "\\}"}
        if closing.value != wanted and not is_paired:
            if closing.value and closing.value not in CLOSING.values():
                raise self.unexpected()
            raise FormulaError(
                "this bracket is never closed", opening.span, f"close it with {wanted}"
            )
        return opening, inner, self.advance()

    def _part(self, first: int, last: int) -> Node:
        with self.deeper():
            return ExpressionParser(
                self.text, self.tokens.part(first, last), self.names, self.depth
            ).whole()

    def _argument(self) -> Node:
        if self.token.value == "{" and self.tokens.argument(self.index)[0] == self.index:
            raise FormulaError("this bracket is never closed", self.token.span, "close it with }")
        if not self.token.value:
            raise self.unexpected()
        first, last, self.index = self.tokens.argument(self.index)
        return self._part(first, last)

    def _fraction(self, start: int) -> Node:
        doubts.refuse_time_derivative(self, start)
        fraction = Fraction(self._argument(), self._argument(), span=self.since(start))
        doubts.refuse_differentials(fraction)
        return fraction

    def _root(self, start: int) -> Node:
        sign = self.tokens[start]
        index: Node | None = Number("3", span=sign.span) if sign.value == "∛" else None
        if sign.value == "\\sqrt" and self.token.value == "[":
            index = unbracketed(self._bracket())
        radicand = self._argument() if self.token.value == "{" else self._operand(start)
        return Root(unbracketed(radicand), index, span=self.since(start))

    def _call(self, function: str, start: int) -> Node:
        base = self._base() if function == "log" else None
        power = self._argument() if self.accept("^") else None
        if function in INVERSES and power and unbracketed(power) == _MINUS_ONE:
            function, power = INVERSES[function], None
        if function == "exp" and power and any(isinstance(n, Name) for n in walk(power)):
            argument = Bracket(unbracketed(power), span=power.span)  # exp is printed for e
            return Call(function, (argument,), span=self.since(start))
        if power and not isinstance(power, Number):
            cure = f"write arcsin and the like for an inverse, or ({function}(x))^{{n}} for a power"
            raise FormulaError(
                "this may be an inverse function or a power", self.since(start), cure
            )
        if function in ("min", "max"):
            if (
                self.token.value not in ("(", "[", "{", "\\{")
                or len(found := self._enclosed()[1]) < 2
            ):
                cure = f"write {function}(a, b), or put spaces between the factors of a product"
                raise FormulaError(
                    f"{function} needs two or more arguments", self.since(start), cure
                )
        else:
            found = [self._operand(start)]
            doubts.refuse_sum_in_braces(self, function, found[0], start)
        span = self.since(start)
        call: Node = Call(function, tuple(found), span=span)
        if base:
            call = Fraction(Call("ln", tuple(found), span=span), Call("ln", (base,)), span=span)
        return Power(call, power, span=span) if power else call

    def _base(self) -> Node | None:
        """The base of a logarithm, unless it is the natural one."""
        if not self.accept("_"):
            is_joined = not self.token.gap and re.match(r"(10|2)\(", self.ahead(3))
            return self._number() if is_joined else None  # log10(x), as programs write it
        first, last, end = self.tokens.argument(self.index)
        if self.tokens.spell(first, last) != "e":
            return self._argument()
        self.index = end
        return None

    def _operand(self, start: int) -> Node:
        """What a function applies to: a bracket, or one factor that nothing runs on from."""
        first = self.index
        if self.token.value in CLOSING and self.tokens[self.tokens.argument(first)[2]].value != "_":
            return self._bracket()
        operand, end = self._factor(), self.index
        sign, following = self.tokens[start].value, self.token.value
        if sign == "\\sqrt" and end == first + 1:  # TeX's own rule
            return operand
        runs_on = self.starts_factor() and following[1:] not in FUNCTIONS and following != "√"
        is_surd = sign == "√" and isinstance(operand, Number)
        if runs_on or (not is_surd and self.accept("/")):
            self._factor()
            name = self.source(start, first)
            raise two_readings(
                self.since(start),
                f"{name}({self.source(first)})",
                f"{name}({self.source(first, end)}) {self.source(end)}",
            )
        return operand
