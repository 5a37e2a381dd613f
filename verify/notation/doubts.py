"""Things that parse, yet may not mean what the grammar makes of them."""

import re

from verify.notation.cursor import Cursor
from verify.notation.errors import FormulaError, two_readings
from verify.notation.names import Word, derivative_error
from verify.notation.spelling import TIME, Spelling, coordinate
from verify.notation.tokens import WIDE
from verify.notation.tree import (
    Bracket,
    Constant,
    Fraction,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    is_like_argument,
    unbracketed,
    walk,
)
from verify.notation.vocabulary import SIGNS


def refuse_two_signs(at: Cursor) -> None:
    """Check what follows a sign. In a - - b it may be repeated from a line break that was lost.

    Only a - -b is plainly a negative term. After a plus, both readings agree.
    """
    first, second = at.tokens[at.index - 1], at.token
    if first.value == "-" and second.value in SIGNS:
        is_negative_term = second.gap == 1 and not at.tokens[at.index + 1].gap
        if second.starts_line or not is_negative_term:
            span = (first.start, second.end)
            raise two_readings(span, "one sign", f"-({second.value}…) with brackets")


def refuse_labels(tree: Node, text: str) -> None:
    """N^0 and N^{(2)} are names, unless the 0 ends a row of powers, as in a polynomial."""
    powers = [(n, n.base) for n in walk(tree) if isinstance(n, Power) and isinstance(n.base, Name)]
    raised = {base for power, base in powers if power.exponent != Number("0")}
    for power, base in powers:
        exponent = power.exponent
        is_order = isinstance(exponent, Bracket) and re.fullmatch(
            r"\(\s*\d+\s*\)", text[slice(*exponent.span)]
        )
        if is_order or (exponent == Number("0") and base not in raised):
            typed, name = text[slice(*power.span)], text[slice(*base.span)]
            cure = f"declare {typed} as a name, or write ({name})^… for a power"
            raise FormulaError("this superscript may be a label or a power", power.span, cure)


def refuse_doubtful_power(at: Cursor, base: Node, exponent: Node, start: int) -> None:
    """Tables print 0.05^{[12]} for a citation, and some journals 2.10^{-3} for 2×10⁻³."""
    if isinstance(base, Name) and base.spelling == Spelling("e"):
        names = (node.symbol for node in walk(exponent) if isinstance(node, Name))
        is_decay = getattr(unbracketed(exponent), "signs", ("",))[0] == "-"
        is_varying = any(at.names.varies(name) or name == TIME for name in names)
        if is_varying and (is_decay or at.tokens[start].is_upright):
            typed = at.text[slice(*exponent.span)]
            raise two_readings(
                at.since(start), f"exp({typed})", f"(e)^{{{typed}}} for the parameter"
            )
    if not isinstance(base, Number):
        return
    typed = at.text[slice(*exponent.span)]
    if re.fullmatch(r"\[\s*\d+\s*\]", typed):
        raise FormulaError("this may be a citation or a power", at.since(start), "remove it")
    if base.text.endswith(".10") and not any(isinstance(n, Name) for n in walk(exponent)):
        scaled = f"{base.text[:-3]}*10^{{{typed}}}"
        raise two_readings(at.since(start), scaled, f"({base.text})^{{{typed}}}")


def refuse_calls_as_products(tree: Node) -> None:
    """Beside H(a), which shows that H is printed as a function, H(a + 1) is no product."""
    functions = {node.symbol for node in walk(tree) if isinstance(node, Name) and node.arguments}
    for node in (node for node in walk(tree) if functions and isinstance(node, Product)):
        for left, sign, right in zip(node.factors, node.operators, node.factors[1:], strict=False):
            is_function = isinstance(left, Name) and left.symbol in functions and not left.arguments
            if is_function and not sign and isinstance(right, Bracket):
                span = (left.span[0], right.span[1])
                raise two_readings(span, "the value at that argument in full", "* for a product")


def refuse_sum_in_braces(at: Cursor, function: str, argument: Node, start: int) -> None:
    """TeX prints \\ln{x + 1} as ln x + 1, which its author can hardly have meant."""
    match argument:
        case Bracket(Sum(_, ("", _, *_)) as inner, "{") if function != "abs":
            is_bare = at.text[argument.span[1] - 2 : argument.span[1]] != "\\}"
            if is_bare and at.tokens[start].value.startswith("\\"):
                held = at.text[slice(*inner.span)]
                raise two_readings(at.since(start), f"\\{function}({held})", f"\\{function} {held}")


def refuse_area_function(at: Cursor, word: Word) -> None:
    """With a declared, atanh(x) may be a tanh(x) or the inverse function."""
    letter = at.tokens[word.start - 1]
    is_joined = letter.value == "a" and not at.tokens[word.start].gap
    is_alone = letter.gap or not at.tokens[word.start - 2].is_letter
    if word.meaning in ("sinh", "cosh", "tanh") and is_joined and is_alone:
        raise two_readings(at.since(word.start - 1), f"ar{word.meaning}", f"a {word.meaning}")


def refuse_thousands_in_list(at: Cursor) -> None:
    """Check what follows a comma between arguments: the 000 of max(1,000, a) is no argument."""
    if re.fullmatch(r"\d,0\d", at.tokens.spell(at.index - 2, at.index + 2)):
        span = at.tokens.span(at.index - 2, at.index + 2)
        cure = "between arguments, write numbers without commas"
        raise FormulaError("this comma may belong to a number", span, cure)


def refuse_bare_star(at: Cursor, left: Node, start: int) -> None:
    """`S* - S` and `S* I` are how plain text prints a coordinate."""
    star, following = at.token, at.tokens[at.index + 1]
    is_variable = isinstance(left, Name) and left.symbol in at.names.variables
    hugs = star.value == "*" and not star.gap and (following.gap or following.value in SIGNS)
    if is_variable and hugs and at.names.coordinates:
        name = at.source(start)
        span = at.tokens.span(start, at.index + 1)
        raise two_readings(span, f"{name}^* for the coordinate", f"{name} * … for a product")


def refuse_doubtful_product(at: Cursor, left: Node, right: Node, start: int, middle: int) -> None:
    """Check two factors side by side, which begin at the tokens `start` and `middle`."""
    first, second, span = at.source(start, middle), at.source(middle), at.since(start)
    product, opener = f"{first} * {second}", at.tokens[middle]
    if opener.gap == WIDE:
        raise two_readings(span, "two formulas", product)
    if opener.is_digit and left != Constant("i"):
        if isinstance(left, Number):
            raise two_readings(span, first + second, product)
        is_bare = isinstance(left, Name) and not left.spelling.subscript and first[-1] != "*"
        if is_bare or (not opener.gap and at.tokens[middle - 1].value != "}"):
            base = f"({first})" if first.endswith("*") else first
            raise two_readings(span, f"{base}^{{{second}}}", product)
    if isinstance(left, Number) and isinstance(right, Power) and right.base == Constant("e"):
        power = at.text[slice(*right.exponent.span)].replace(" ", "")
        if re.fullmatch(r"[-+−]?\d+", power) and (at.names.is_value or "." in left.text):
            raise two_readings(span, f"{first}*10^{{{power}}}", product)
    is_variable = isinstance(right, Name) and right.symbol in at.names.variables
    is_complex = re.fullmatch(r"[-+]?[\d.]+[-+][\d.]+[iI]", at.tokens.spell(0, len(at.tokens)))
    if at.names.imaginary and is_variable and is_complex:
        raise two_readings(span, rf"{first}\sqrt{{-1}}", product)
    if isinstance(right, Fraction) and all(
        isinstance(part, Number) and part.text.isdigit()
        for part in (left, right.numerator, right.denominator)
    ):
        raise two_readings(span, f"{first} + {second}", product)
    if not at.depth and (opener.gap or not isinstance(unbracketed(left), Number)):
        is_time = isinstance(left, Name) and at.names.varies(left.symbol) and not opener.gap
        if not (at.token.value or is_time):
            _refuse_equation_number(at, middle, at.index, is_apart=opener.gap > 0)
        if start == 0 and opener.gap:
            _refuse_equation_number(at, 0, middle, is_apart=False)
    if isinstance(left, Name) and opener.value == "(":
        inside = at.tokens.spell(middle + 1, at.index - 1)
        if inside == "t":
            raise two_readings(span, f"{first} alone", f"{first} * t")
        if left.symbol in map(coordinate, at.names.variables) and is_like_argument(right):
            raise two_readings(span, f"{first} alone", product)
        if at.names.varies(left.symbol) and (is_like_argument(right) or inside[:2] in ("t-", "t+")):
            message = "a variable at another time cannot stand in a formula"
            cure = f"name initial values in `initial`; for a product write {product}"
            raise FormulaError(message, span, cure)


def _refuse_equation_number(at: Cursor, start: int, end: int, *, is_apart: bool) -> None:
    pattern = r"\(\d+(\.\d+)*[a-z]?\)" if is_apart else r"\(\d+(\.\d+)*\)"
    is_citation = is_apart and re.fullmatch(r"\[\d+\]", at.tokens.spell(start, end))
    if is_citation or re.fullmatch(pattern, at.tokens.spell(start, end)):
        other = "a citation" if is_citation else "an equation number"
        raise FormulaError(
            f"{at.source(start, end)} may be {other} or a factor",
            at.tokens.span(start, end),
            "remove it, or join it on with *",
        )


def refuse_time_derivative(at: Cursor, start: int) -> None:
    """Check the two arguments of \\frac that lie ahead, whether or not d is declared."""
    top, _, middle = at.tokens.argument(at.index)
    first, last, end = at.tokens.argument(middle)
    is_differential = re.match(r"\{?[d∂](?![_\d])", at.tokens.spell(top, top + 3))
    if is_differential and re.fullmatch(r"\{?[d∂]\}?t(\^.*)?", at.tokens.spell(first, last)):
        raise derivative_error(at.tokens.span(start, end))
    # An upright d above and below, or d alone above d times a letter.
    upper, lower = at.tokens[top], at.tokens[first]
    if upper.value == lower.value == "d" and at.tokens[first + 1].is_letter:
        is_alone = middle - top <= 2 and at.names.declared(Spelling("d")) is not None
        is_short = re.fullmatch(r"d\w(_\w|_\{\w+\})?", at.tokens.spell(first, last))
        if (is_alone and is_short) or (upper.is_upright and not at.tokens[first + 1].is_upright):
            raise derivative_error(at.tokens.span(start, end))


def refuse_differentials(fraction: Fraction) -> None:
    """dx over dy is no quotient in which a declared d cancels."""
    if _is_differential(fraction.numerator) and _is_differential(fraction.denominator):
        raise derivative_error(fraction.span)


def _is_differential(node: Node) -> bool:
    """Whether it is d, or a power of d, set directly before one factor: d² R or d ln β."""
    match node:
        case Product((Name(_, letter) | Power(Name(_, letter), Number()), _), ("",)):
            return letter == Spelling("d")
    return False


def refuse_scientific(at: Cursor, start: int, mantissa: str, letter: str, power: str) -> None:
    """With e declared, 2e-3 may be a difference, unless it stands alone. Nobody writes 1e for e."""
    is_alone = not at.depth and not at.token.value and at.tokens.spell(0, start) in ("", *SIGNS)
    rival = at.names.declared(Spelling(letter, power if power.isdigit() else ""))
    if rival is not None and mantissa != "1" and not is_alone:
        raise two_readings(
            at.since(start), f"{mantissa}*10^{{{power}}}", f"{mantissa} {letter}{power}"
        )
