"""Makes a certificate state that its witness is admissible, by the file and not by the prover."""

from dataclasses import replace

import sympy as sp

from verify.findings import Certificate
from verify.notation import TIME, Formula
from verify.notation.evaluation import connected
from verify.recheck.examination.reading import (
    Condition,
    Reading,
    Relation,
    conjuncts_of,
    names_in,
    relations_in,
)
from verify.records import BifurcationClaim, Claim, ClaimFile
from verify.records.claim_file import names_reached


def with_the_files_conditions(
    source: ClaimFile, claim: Claim, certificate: Certificate
) -> Certificate:
    """With the declared signs, the scenario's values, `assume` and `when` among its facts.

    Conditions on a state or on the coordinates are left to the check, since only it knows which
    state its witness names. So are those on a parameter that the claim itself varies.
    """
    reading, values = Reading(source, claim).strict, certificate.values
    model = reading.model
    constants = values.keys() - {*model.variables, *model.coordinates, *model.perturbations, TIME}
    if isinstance(claim, BifurcationClaim):  # whatever is tied to the parameter moves with it
        constants -= {*reading.name(claim.parameter).free_symbols, *reading.values}
    when = [
        reading.condition(formula)
        for formula in claim.when
        if getattr(claim, "direction", "if") == "if" and not _may_be_rounded(reading, formula)
    ]
    conditions = [*conjuncts_of([*reading.assumptions, *when])]
    conditions += [Relation("==", name - value) for name, value in reading.values.items()]
    # A value that is set by an equation may be zero: that is how papers switch a term off.
    stated = relations_in([*conditions, *reading.when])
    is_set = names_in(each for each in stated if each.operator == "==")
    declared = (*model.parameters, *model.initial, *claim.undefined)
    conditions += [
        Relation(">=" if name in is_set else ">", name)
        for name in declared
        if name not in model.real and name not in reading.values
    ]
    real = (Relation(">=", reading.name(x)) for x in source.radicands(claim))
    conditions += [each for each in real if names_in([each]) - reading.values.keys() - is_set]
    facts = [_as_fact(each) for each in conditions if names_in([each]) <= constants]
    return replace(certificate, facts=(*certificate.facts, *facts))


def _may_be_rounded(reading: Reading, condition: Formula) -> bool:
    """Whether it uses shorthand whose numbers may have been read otherwise."""
    shorthand = reading.source.shorthand_of(reading.claim)
    used = names_reached([condition], shorthand) & shorthand.keys()
    return any(shorthand[x].has_decimals or shorthand[x].number for x in used)


def _as_fact(condition: Condition) -> sp.Basic:
    if isinstance(condition, Relation):
        return sp.Rel(condition.difference, 0, condition.operator, evaluate=False)
    return connected(sp.And if condition.word == "and" else sp.Or, map(_as_fact, condition.parts))
