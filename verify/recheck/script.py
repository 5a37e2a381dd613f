"""Hands certificates to the replay: here and now, or as a script that an author can run."""

import ast
import json
from collections.abc import Iterable, Mapping
from importlib.resources import files
from typing import Any

import sympy as sp

from verify.findings import Certificate
from verify.notation import coordinate
from verify.recheck import replay

_CONSTANTS = {sp.pi: "pi", sp.E: "E", sp.I: "I"}
_PARTS = ("balls", "exact_zero", "enclosure", "spectra", "counting", "runs", "replay")
"""The modules that make up the script, each after those that it needs."""
_ENDING = """
if __name__ == "__main__":
    import json
    import sys

    sys.set_int_max_str_digits(0)
    raise SystemExit(main({claim: json.loads(text) for claim, text in CERTIFICATES.items()}))
"""


def fault_of(certificate: Certificate) -> str | None:
    """Why the certificate does not reproduce in the replay's own arithmetic; None if it does."""
    try:
        data = _as_data(certificate)
    except Exception:  # a malformed certificate must cost its verdict, not the audit
        return "it is malformed"
    return replay.fault(data)


def replays(certificate: Certificate) -> bool:
    return fault_of(certificate) is None


def recheck_script(certificates: Mapping[str, Certificate]) -> str:
    """A standalone program that replays the certificate of each claim id."""
    source = "\n\n".join(map(_standalone, _PARTS))
    entries = "".join(
        f"    {claim!a}: {json.dumps(_as_data(certificate))!a},\n"
        for claim, certificate in certificates.items()
    )
    return f'"""{replay.__doc__}"""\n\n{source}\n\nCERTIFICATES = {{\n{entries}}}\n{_ENDING}'


def _standalone(module: str) -> str:
    """Its source, without the imports of the other parts and with its docstring as a heading."""
    text = files(__package__).joinpath(f"{module}.py").read_text(encoding="utf-8")
    tree, lines = ast.parse(text), text.splitlines(keepends=True)
    for node in reversed(tree.body):
        is_own = isinstance(node, ast.ImportFrom) and (node.module or "").startswith(__package__)
        if is_own or node is tree.body[0]:
            del lines[node.lineno - 1 : node.end_lineno]
    about = "The certificates' facts." if module == "replay" else ast.get_docstring(tree) or ""
    return "".join(f"# {line}".rstrip() + "\n" for line in about.splitlines()) + "".join(lines)


def _with_named_hints(certificate: Certificate) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Expr]]:
    """The values and the point, in which each inexact coordinate is now a symbol with a value."""
    values = {name: sp.S(value) for name, value in certificate.values.items()}
    point = list(map(sp.S, certificate.point or ()))
    for k, value in enumerate(point):
        if value.is_number and value.has(sp.Float):
            name = coordinate(certificate.variables[k])
            if abs(values.get(name, value) - value) > abs(value) * replay.ERROR_OF_A_HINT:
                name = sp.Dummy(name.name)
            point[k] = name
            values.setdefault(name, value)
    return values, point


def _as_data(certificate: Certificate) -> dict[str, Any]:
    dummies: dict[sp.Dummy, int] = {}

    def name(symbol: sp.Symbol) -> str:
        if symbol.is_Dummy:  # numbered by appearance: their own index differs from run to run
            return f"{symbol.name}#{dummies.setdefault(symbol, len(dummies))}"
        return symbol.name

    def trees(formulas: Iterable[Any]) -> list[Any]:
        return [x if isinstance(x, int) else tree(x) for x in formulas]

    def tree(node: sp.Basic) -> Any:
        if node in (sp.true, sp.false):
            return bool(node)
        if node.is_Symbol:
            return ["symbol", name(node)]
        if node.is_Rational:
            return int(node) if node.is_Integer else ["fraction", int(node.p), int(node.q)]
        if node.is_Float:
            return tree(sp.Rational(node))
        if node.is_Atom:
            return [_CONSTANTS.get(node, "undefined")]
        if isinstance(node, sp.CRootOf):
            return ["root", int(node.index), *trees(node.poly.all_coeffs())]
        if node.is_Relational:
            return [node.rel_op, *trees(node.args)]
        if isinstance(node, sp.And | sp.Or):
            return [type(node).__name__.lower(), *trees(node.args)]
        if isinstance(node, sp.Not | sp.Implies):
            return tree(node.to_nnf(simplify=False))
        return [type(node).__name__, *trees(node.args)]

    values, point = _with_named_hints(certificate)
    named = sorted(values.items(), key=lambda item: item[0].name)
    return {
        "values": {name(symbol): tree(value) for symbol, value in named},
        "near": [name(symbol) for symbol, value in named if value.has(sp.Float)],
        "variables": [name(variable) for variable in certificate.variables],
        "rates": trees(certificate.rates),
        "point": trees(point),
        "start": trees(certificate.start or ()),
        "facts": trees(certificate.facts),
    }
