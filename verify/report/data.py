"""report.json: the audit for programs."""

import json
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import asdict

import sympy as sp
from sympy.printing.str import StrPrinter

from verify.findings import Analysis, Result
from verify.notation import Prose, plain
from verify.report.first_page import reason_for, subject_of
from verify.report.overview import Overview
from verify.report.standing import Outcome
from verify.report.statement import assertion
from verify.version import VERSION

FORMAT = 1


def report_json(overview: Overview) -> str:
    audit = overview.audit
    data = {
        "format": FORMAT,
        "version": VERSION,
        "file": audit.source.path.name,
        "sha256": audit.source.sha256,
        "paper": asdict(overview.paper),
        "outcome": overview.headline,
        "results": [_outcome(outcome, overview) for outcome in overview.outcomes],
        "counts": overview.counts,
        "claims": [_claim(result, overview) for result in audit.results],
        "equilibria": _equilibria(audit.analysis) if audit.analysis else None,
    }
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def _outcome(outcome: Outcome, overview: Overview) -> dict[str, object]:
    return {
        "result": plain(subject_of(outcome)),
        "standing": outcome.standing,
        "reason": plain(reason_for(outcome, overview.audit)) or None,
        "claims": [result.claim.id for result in outcome.claims],
    }


class _WitnessPrinter(StrPrinter):
    """Writes no constant by a letter that a model may use for itself, such as E, I or pi."""

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        return "sqrt(-1)"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "acos(-1)"


def _claim(result: Result, overview: Overview) -> dict[str, object]:
    claim, finding = result.claim, result.finding
    witness = finding.witness
    return {
        "id": claim.id,
        "kind": claim.kind,
        "verdict": finding.verdict,
        "basis": finding.basis,
        "message": plain(finding.message),
        "witness": None
        if witness is None
        else dict(
            sorted(
                (symbol.name, _WitnessPrinter().doprint(value)) for symbol, value in witness.items()
            )
        ),
        "computed": finding.computed.latex if finding.computed else None,
        "repair": _typed(plain(finding.repair.description)) if finding.repair else None,
        "severity": finding.severity,
        "effect": finding.effect.words if finding.effect else None,
        "proviso": plain(finding.proviso) if finding.proviso else None,
        "common_cause": _typed(plain(finding.common_cause)) if finding.common_cause else None,
        "follows_from": finding.follows_from,
        "same_as": finding.same_as,
        "group": overview.numbers.get(claim.id),
        "where": claim.where,
        "says": claim.says,
        "printed": _texts(assertion(claim)),
        "reconstructed": claim.reconstructed,
        "conclusion": result.is_conclusion,
        "steps": _texts(finding.steps),
        "instead": _texts(finding.instead),
    }


def _equilibria(analysis: Analysis) -> dict[str, object]:
    states = [
        {
            "point": [coordinate.latex for coordinate in state.point],
            "claims": state.claims,
            "feasible": plain(state.feasible),
            "roots": _texts(state.roots),
            "stable": plain(state.stable),
            "global": plain(state.global_result) if state.global_result else None,
        }
        for state in analysis.states
    ]
    shorthand = [equation.latex for equation in analysis.shorthand]
    return {"states": states, "shorthand": shorthand, "notes": _texts(analysis.notes)}


def _typed(text: str) -> str:
    """With subscripts as a claim file spells them, a_3 and a_{12}, to be searched for."""

    def subscript(match: re.Match[str]) -> str:
        digits = unicodedata.normalize("NFKC", match[0])
        return f"_{digits}" if len(digits) == 1 else f"_{{{digits}}}"

    return re.sub("[₀-₉]+", subscript, text)


def _texts(lines: Iterable[Prose]) -> list[str]:
    return [plain(line) for line in lines]
