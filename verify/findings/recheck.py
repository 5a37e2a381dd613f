"""Hand certificates to the replay: here and now, or as a script that an author can run."""

import json
from collections.abc import Iterable, Mapping
from importlib.resources import files
from typing import Any

import sympy as sp
from mpmath.libmp import prec_to_dps

from verify.findings import replay
from verify.findings.certificate import Certificate

_CONSTANTS = {sp.pi: "pi", sp.E: "E", sp.I: "I"}
_ENDING = """
if __name__ == "__main__":
    import json

    raise SystemExit(main({claim: json.loads(text) for claim, text in CERTIFICATES.items()}))
"""


def replays(certificate: Certificate) -> bool:
    """Whether every fact of the certificate holds by the replay's own arithmetic."""
    try:
        data = _as_data(certificate)
    except Exception:  # a malformed certificate must cost its refutation, not the audit
        return False
    return replay.fault(data) is None


def recheck_script(certificates: Mapping[str, Certificate]) -> str:
    """A standalone program that replays the certificate of each claim id."""
    source = files(__package__).joinpath("replay.py").read_text(encoding="utf-8")
    runs = files("verify.recheck").joinpath("runs.py").read_text(encoding="utf-8")
    source = source.replace("from verify.recheck.runs import Solution\n", runs)
    entries = "".join(
        f"    {claim!a}: {json.dumps(_as_data(certificate))!a},\n"
        for claim, certificate in certificates.items()
    )
    return f"{source}\n\nCERTIFICATES = {{\n{entries}}}\n{_ENDING}"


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
            return ["float", tree(sp.Rational(node)), prec_to_dps(node._prec)]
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

    values = sorted(certificate.values.items(), key=lambda item: item[0].name)
    return {
        "values": {name(symbol): trees([value])[0] for symbol, value in values},
        "variables": [name(variable) for variable in certificate.variables],
        "rates": trees(certificate.rates),
        "point": trees(certificate.point or ()),
        "start": trees(certificate.start or ()),
        "facts": trees(certificate.facts),
    }
