"""Conditions such as "c < 0, or c = 0 and b < 0", which state a boundary case on purpose."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from verify.notation import Formula, Logic
from verify.notation.tree import unbracketed
from verify.records import Claim


def boundary_cases(claim: Claim) -> Iterator[Claim]:
    """The claim under each alternative that holds an equation.

    Checks may set a thin set of values aside, which they must not do with one that is named.
    """
    direction = getattr(claim, "direction", None)
    if direction == "only-if":
        return
    sufficient = replace(claim, direction="if") if direction else claim  # type: ignore[call-arg]
    for place, condition in enumerate(claim.when):
        others = claim.when[:place] + claim.when[place + 1 :]
        for parts in _cases(condition):
            yield replace(sufficient, when=(*others, *parts))


def _cases(condition: Formula) -> Iterator[tuple[Formula, ...]]:
    tree = unbracketed(condition.tree)
    if not isinstance(tree, Logic) or not condition.expr.has(sp.Eq):
        return
    parts = tuple(map(Formula.from_tree, tree.parts))
    for place, part in enumerate(parts):
        if tree.word == "and":
            yield from ((*parts[:place], *case, *parts[place + 1 :]) for case in _cases(part))
        elif part.expr.has(sp.Eq):
            yield from list(_cases(part)) or [(part,)]
