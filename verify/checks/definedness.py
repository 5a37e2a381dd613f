"""The obligation that what a verdict speaks of is defined.

The prover answers `Empty` both where a statement always holds and where it has no meaning, since a
relation is false wherever a side is undefined. So `Empty` proves nothing until this is discharged.
"""

import sympy as sp

from verify import algebra
from verify.algebra import Effort, Empty, Point, Sign, all_of, compare
from verify.algebra.logic import subexpressions
from verify.checks.evidence import undecided
from verify.checks.rule import UndecidableError
from verify.checks.setting import Setting
from verify.dynamics.corners import branch_quantities
from verify.dynamics.equilibrium import NoJacobianError
from verify.dynamics.spectrum import blocks
from verify.findings import Finding, Verdict
from verify.notation import Prose, say

_WITHOUT_JACOBIAN = {"existence", "relation", "derivative", "sensitivity"}
_WITHOUT_JACOBIAN |= {"liapunov", "global-stability"}
"""Kinds that have an equilibrium and need no derivative there. Any other is taken to."""
_NO_JACOBIAN = say("The model has no derivative at the equilibrium, so it has no linearisation.")


def require_defined(setting: Setting) -> None:
    """Before a check: the claim's conditions have a meaning, and so has any Jacobian it needs."""
    for formula in setting.claim.when:
        relations = setting.expand(formula).atoms(sp.core.relational.Relational)
        sides = [[setting.resolved(side) for side in each.args] for each in relations]
        if not any(_is_ever_defined(setting, pair) for pair in sides):
            reason = say("The condition {} is not defined for any admissible values.", formula)
            raise UndecidableError(reason)
    if _linearises(setting):
        try:
            _ = setting.equilibrium.jacobian
        except NoJacobianError:
            raise UndecidableError(_NO_JACOBIAN) from None


def _is_ever_defined(setting: Setting, exprs: list[sp.Expr]) -> bool:
    if any(expr.has(sp.nan, sp.zoo, sp.I) for expr in exprs):
        return False
    conditions = algebra.defined(*exprs)
    if not conditions:
        return True
    anywhere = algebra.Domain(setting.signs, tuple(conditions))
    return not isinstance(algebra.search(anywhere, Effort.GLANCE), Empty)


def _linearises(setting: Setting) -> bool:
    return setting.site is not None and setting.claim.kind not in _WITHOUT_JACOBIAN


def where_real(setting: Setting, finding: Finding) -> Finding:
    """After a check: values at which a printed root or logarithm is not real refute nothing."""
    witness = finding.witness
    if witness is None or setting.rule.finds_site:
        return finding
    radicands = map(setting.expand, setting.source.radicands(setting.claim))
    real = [compare(x, Sign.NONNEGATIVE) for x in radicands if setting.resolved(x).free_symbols]
    known = [c for c in real if c.free_symbols <= witness.keys()]
    if all(algebra.holds_at(condition, witness) for condition in known):
        return finding
    inside = setting.assuming(*real)
    if not isinstance(inside.search(sp.true), Point):
        return undecided(say("No admissible values were found at which the formulas are real."))
    return setting.rule.check(setting.claim, inside)


def where_defined(setting: Setting, finding: Finding) -> Finding:
    """After a check: a confirmation stands only if the Jacobian exists at the values it covers."""
    if finding.verdict is not Verdict.CONFIRMED or not _linearises(setting):
        return finding
    reason = _gap_in_the_jacobian(setting)
    return finding if reason is None else undecided(reason)


def _gap_in_the_jacobian(setting: Setting) -> Prose | None:
    site = setting.equilibrium
    branches = branch_quantities(site.system.rates, site.system.variables)
    if not branches:
        return None
    # Those that are zero as written were dealt with in the Jacobian; others may be so by value.
    apart = [
        compare(x, Sign.NONZERO) for x in map(site.at_rest, branches) if not algebra.is_zero(x)
    ]
    if apart and isinstance(setting.search(all_of(apart), Effort.GLANCE), Empty):
        return _NO_JACOBIAN
    entries = [entry for block in blocks(site.jacobian) for row in block for entry in row]
    # x^p has the slope p 0^(p-1) at zero, which is infinite where p < 1.
    for node in subexpressions(entries) if setting.rule.feasible else ():
        if node.is_Pow and node.base == 0:
            finite = compare(node.exp, Sign.NONNEGATIVE)
            if not isinstance(setting.counterexample(finite), Empty):
                return say("The model has a derivative at the equilibrium only where {}.", finite)
    return None
