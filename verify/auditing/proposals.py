"""The edits of a refuted claim that could be slips of the pen and pass a numerical screen."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, pairwise, zip_longest

import sympy as sp

from verify import algebra
from verify.algebra.solving import short_solution
from verify.auditing.edits import (
    Edit,
    edits_of,
    exchanges,
    letter_of,
    sides_of,
    sign_edits,
    sums_in,
    terms_in,
    weakenings,
    with_divisor,
    with_factor,
    with_term,
)
from verify.auditing.instead import exact_condition
from verify.auditing.mended import Mended, whole, with_shorthand
from verify.auditing.misprints import misprints
from verify.auditing.screens import (
    Screen,
    condition_screen,
    formula_screen,
    meaning_of,
    symbols_of,
    witness_screen,
)
from verify.checks.setting import Setting
from verify.findings import Expected, Finding
from verify.notation import Chain, Formula, FormulaError, Name, Node, name_node, say, tree_of, walk
from verify.notation.evaluation import evaluate
from verify.records import Claim, EquilibriumClaim, StabilityClaim
from verify.records.claim_file import names_reached

_MOST_SCREENED = 2400
_MOST_PASSED = 12
"""More than will be proved, so that too many are seen to be too many."""
_MOST_HOLES = 48
_LONGEST_SOLVED = 900
_LONGEST_DROPPED = 7
_LARGEST_DROPPED_NUMBER = 4
"""A dropped term may have a 2 or a ¼ in it. One with 10181/309000 is a mere remainder."""
_HOLE = sp.Symbol("Q_hole", real=True)

Place = tuple[sp.Symbol | None, Formula]
"""A formula of the claim, or shorthand with its name."""
Rank = Iterable[tuple[Place, Iterable[Edit]]]


@dataclass(frozen=True)
class Proposal:
    mended: Mended
    meaning: Hashable
    """Equal for proposals after which the claim says the same."""


def proposals(setting: Setting, claim: Claim, finding: Finding) -> Iterator[list[Proposal]]:
    """In ranks: those of one rank are equally likely, and likelier than those of the next."""
    witness, expected = finding.witness or {}, _expected(setting, finding)
    yield list(_weakened(setting, claim, finding))
    if expected is not None:
        formula = claim.formulas()[expected.position]
        if not _is_inequality(formula):
            screen = formula_screen(setting, formula, expected, witness)
            yield list(_exchanged(claim, formula, screen))
            for rank in _ranks(setting, claim, formula, expected):
                yield list(_screened(setting, claim, formula, screen, rank, expected))
        elif claim.when and claim.kind == "relation" and len(formula.sides) == 2:
            # Countless edits make an inequality true, but few make it say just what `when` does.
            screen = condition_screen(setting, formula, sp.true, algebra.all_of(setting.when))
            yield from _condition_ranks(setting, claim, [(formula, screen)])
    elif claim.when and (exact := exact_condition(setting)) is not None:
        screens = []
        for formula in claim.when:
            others = algebra.all_of(setting.expand(f) for f in claim.when if f is not formula)
            may_reverse = not isinstance(claim, StabilityClaim)  # that is "stable" for "unstable"
            screen = condition_screen(setting, formula, others, exact, may_reverse=may_reverse)
            screens.append((formula, screen))
        # Any narrower condition would do for "if", and would not be what was meant.
        yield from _condition_ranks(setting, replace(claim, direction="iff"), screens)  # type: ignore[call-arg]


def _expected(setting: Setting, finding: Finding) -> Expected | None:
    """The true coordinates of a point printed in numbers are known from the certificate alone."""
    expected, point = finding.expected, finding.certificate and finding.certificate.point
    if not (expected and point and isinstance(setting.claim, EquilibriumClaim)):
        return expected
    there = dict(zip(setting.system.coordinates, point, strict=True))
    return replace(expected, values=tuple(algebra.substitute(x, there) for x in expected.values))


def _is_inequality(formula: Formula) -> bool:
    chains = [node for node in walk(formula.tree) if isinstance(node, Chain)]
    return bool(chains) and all({"=", "≈"}.isdisjoint(chain.relations) for chain in chains)


def _weakened(setting: Setting, claim: Claim, finding: Finding) -> Iterator[Proposal]:
    """≥ for >, where the witness is a case of equality."""
    for formula in filter(lambda formula: formula.sides, claim.formulas()):
        edits = list(weakenings(formula.tree))
        if edits and claim.kind == "relation":
            screen = witness_screen(setting, formula, finding.witness or {})
            edits = [edit for edit in edits if screen(edit)]
        for edit in edits:
            for mended in _applied(claim, (None, formula), edit):
                yield Proposal(mended, None)


def _exchanged(claim: Claim, formula: Formula, screen: Screen) -> Iterator[Proposal]:
    for other in claim.formulas() if claim.kind != "eigenvalues" else ():
        slack = max((e.slack for e in misprints(other.tree, is_rounded=True)), default=0)
        edit = Edit(((formula.tree, other.tree),), (), "", slack=slack if other.number else 0)
        if other.expr not in (formula.expr, 0) and screen(edit):
            swapped = claim.with_formula(formula, replace(other)).with_formula(other, formula)
            clause = say("{} and {} should change places", formula, other)
            mended = Mended(swapped, (clause,), (whole(formula), whole(other)))
            yield Proposal(mended, id(other))


def _places(setting: Setting, claim: Claim, formula: Formula) -> list[Place]:
    """The formula and its shorthand, except any that the model's own equations rest on."""
    definitions, model = setting.source.shorthand_of(claim), setting.model
    reached = names_reached([formula], definitions)
    in_model = names_reached(model.equations, model.shorthand)
    return [(None, formula)] + [
        (name, definition)
        for name, definition in definitions.items()
        if name in reached and not (name in in_model and model.shorthand.get(name) == definition)
    ]


def _ranks(
    setting: Setting, claim: Claim, formula: Formula, expected: Expected | None
) -> Iterator[Rank]:
    places = _places(setting, claim, formula)
    is_numbers = all(setting.number(setting.expand(s)) is not None for s in formula.symbols)
    is_rounded = expected is not None and (is_numbers or setting.is_numerical)
    digits = [(place, misprints(place[1].tree, is_rounded=is_rounded)) for place in places]
    if is_numbers or formula.number:
        # Among numbers, some factor or term always fits.
        if expected is not None:
            yield digits[:1]
            yield [(place, sign_edits(place[1].tree)) for place in places]
            yield [(place, exchanges(place[1].tree)) for place in places]
            yield digits[1:]
        return
    targets = expected.values if expected else ()
    symbols = _plausible_symbols(setting, claim, formula, targets)
    if expected is None:
        # Other shorthand is often the threshold itself, and would fit however wrong the rest was.
        used = names_reached([formula], setting.source.shorthand_of(claim))
        letters = {letter_of(s) for s in used}
        symbols = [s for s in symbols if s not in setting.definitions or letter_of(s) in letters]
    inner = symbols if expected else [s for s in symbols if s not in setting.definitions]
    each = (edits_of(printed.tree, inner if name else symbols) for name, printed in places)
    ranks = zip(*each, strict=True)
    for k, edits in enumerate(ranks):
        yield zip(places, edits, strict=True)
        if k == 1:
            yield digits
    if expected and len(targets) == 1:
        solved = ((place, _solved(setting, formula, place, expected)) for place in places)
        yield [(place, sorted(edits, key=_plainness)) for place, edits in solved]


def _plainness(edit: Edit) -> tuple[int, bool]:
    """The least that is missing comes first, and a factor above the line before a divisor below."""
    return sum(isinstance(node, Name) for node in walk(edit.parts[-1])), _divides(edit)


def _divides(edit: Edit) -> bool:
    return "divided" in edit.template


def _condition_ranks(
    setting: Setting, claim: Claim, screens: Sequence[tuple[Formula, Screen]]
) -> Iterator[list[Proposal]]:
    def ranks(formula: Formula, screen: Screen) -> Iterator[Iterable[Proposal]]:
        for rank in _ranks(setting, claim, formula, None):
            yield _screened(setting, claim, formula, screen, rank, None)

    for found in zip_longest(*(ranks(*pair) for pair in screens), fillvalue=()):
        yield [proposal for some in found for proposal in some]


def _screened(
    setting: Setting,
    claim: Claim,
    formula: Formula,
    screen: Screen,
    rank: Rank,
    expected: Expected | None,
) -> Iterator[Proposal]:
    """Edits of the formula, and of the shorthand in it, that pass the screen."""
    groups = list(rank)
    for place, edits in groups:
        tried = islice(edits, _MOST_SCREENED // len(groups))
        passed = islice(filter(screen, tried), _MOST_PASSED)
        # The right side of an equation is the one that was worked out.
        for edit in sorted(passed, key=lambda edit: -_side_of(place[1].tree, edit)):
            if place[0] is None and expected and _is_out_of_place(formula, edit):
                continue
            for mended in _applied(claim, place, edit):
                if edit.slack:  # readings of one number
                    yield Proposal(mended, (place[0], _side_of(place[1].tree, edit), edit.spans))
                else:
                    yield Proposal(mended, meaning_of(setting, formula, expected, edit))


def _side_of(tree: Node, edit: Edit) -> int:
    """The index of the last side that starts before the edit."""
    return sum(side.span[0] <= edit.spans[0][0] for side in sides_of(tree)[1:])


def _is_out_of_place(formula: Formula, edit: Edit) -> bool:
    """Whether it puts symbols into a number, or changes a side that only an inequality binds."""
    k = _side_of(formula.tree, edit)
    side = sides_of(formula.tree)[k]
    tree = formula.tree
    if isinstance(tree, Chain) and {"=", "≈"}.isdisjoint(tree.relations[max(k - 1, 0) : k + 1]):
        return True
    is_number = not any(isinstance(node, Name) for node in walk(side))
    return is_number and ("lacks" in edit.template or _divides(edit))


def _plausible_symbols(
    setting: Setting, claim: Claim, formula: Formula, targets: Sequence[sp.Expr]
) -> list[sp.Symbol]:
    """Those that the formula uses first; then any that has to do with the true formula."""
    definitions, system = setting.source.shorthand_of(claim), setting.system
    used = names_reached([formula], definitions)
    symbols = [*symbols_of(setting), *setting.definitions]
    if targets:
        relevant = set(
            algebra.symbols_in(*targets, *map(setting.resolved, targets), *setting.values)
        )
        relevant |= set(system.coordinates)
        symbols = [
            s
            for s in symbols
            if s in used or set(algebra.symbols_in(setting.expand(s))) <= relevant
        ]
    # x* in place of its wrong formula would be true, but would not be what was meant.
    printed = used | names_reached(claim.formulas(), definitions)
    for family in (system.variables, system.coordinates):
        if printed.isdisjoint(family):
            symbols = [s for s in symbols if s not in family]
    # Nor would the name of the very quantity.
    itself = (setting.expand(formula), *targets)
    symbols = [s for s in symbols if s in used or not _names(setting, s, itself)]
    return sorted(symbols, key=lambda symbol: symbol not in used)


def _names(setting: Setting, symbol: sp.Symbol, quantities: Sequence[sp.Basic]) -> bool:
    """Whether it is shorthand for one of them."""
    value = setting.expand(symbol)
    return symbol in setting.definitions and any(
        isinstance(x, sp.Expr)
        and x.free_symbols == value.free_symbols
        and algebra.is_zero(x - value)
        for x in quantities
    )


def _applied(claim: Claim, place: Place, edit: Edit) -> Iterator[Mended]:
    name, printed = place
    try:
        new = Formula.from_tree(edit.applied_to(printed.tree))
    except FormulaError:
        return
    if _is_idle(printed, new):
        return
    spots = tuple((printed.text, span) for span in edit.spans)
    clause = say("{}{}", edit.description, _which(printed, edit))
    if name is None:
        mended = claim.with_formula(printed, new)
    else:
        mended, clause = with_shorthand(claim, name, new), say("in {}, {}", name, clause)
    yield Mended(mended, (clause,), spots, edit.pattern, edit.slip, ((name, printed, new),))


def _which(printed: Formula, edit: Edit) -> str:
    """Which one is meant, if the edit is of a symbol that the formula has more than once."""
    names = [node for node in walk(printed.tree) if isinstance(node, Name)]
    own = next((node for node in names if (node.span,) == edit.spans), None)
    places = sorted(node.span for node in names if own and node.symbol == own.symbol)
    return (
        f" (occurrence {places.index(own.span) + 1} of {len(places)})" if own and places[1:] else ""
    )


def _is_idle(old: Formula, new: Formula) -> bool:
    """Whether the edit leaves what nobody would write: a symbol that cancels, or a = a."""

    def cancelled(formula: Formula) -> set[sp.Symbol]:
        sides = formula.sides or (formula,)
        return {s for side in sides for s in side.symbols if not side.expr.has(s)}

    is_trivial = any(a.symbols and a.tree == b.tree for a, b in pairwise(new.sides))
    return is_trivial or bool(cancelled(new) - cancelled(old))


def _solved(setting: Setting, formula: Formula, place: Place, expected: Expected) -> Iterator[Edit]:
    """A dropped term or factor of several symbols: leave a hole for it, and solve for the hole."""
    name, printed = place
    hole, (target,) = name_node(_HOLE), expected.values
    claimed = setting.expand(formula)
    if sum(map(algebra.length, (setting.resolved(claimed), target))) > _LONGEST_SOLVED:
        return
    if expected.unknown is not None:
        target *= (algebra.powers_of(claimed, expected.unknown) or [1])[0]
    itself = claimed, target
    shorthand = tuple(pair for pair in setting.shorthand if not _names(setting, pair[0], itself))
    holes = [(part, True, with_term(part, "+", hole)) for part in sums_in(printed.tree)]
    holes = holes[: _MOST_HOLES // 2]
    holes += [(part, False, with_factor(part, hole)) for part in terms_in(printed.tree)]
    for part, is_term, edit in holes[:_MOST_HOLES]:
        with suppress(FormulaError, ZeroDivisionError, algebra.TooLargeError):
            expr = evaluate(edit.applied_to(printed.tree))
            changed = (
                setting
                if name is None
                else replace(setting, definitions={**setting.definitions, name: expr})
            )
            gap = setting.resolved(changed.expand(expr if name is None else formula) - target)
            value = short_solution(gap, _HOLE, most_terms=4)
            if value is not None:
                yield from _dropped(part, algebra.shortest(value, shorthand), is_term)


def _dropped(part: Node, missing: sp.Expr, is_term: bool) -> Iterator[Edit]:
    """The edit that puts back a term or a factor, if it is one that could have been dropped."""
    numbers = (max(abs(n.p), n.q) for n in missing.atoms(sp.Rational))
    if (
        not missing.free_symbols
        or missing.has(sp.Float)
        or algebra.length(missing) > _LONGEST_DROPPED
        or max(numbers, default=0) > _LARGEST_DROPPED_NUMBER
    ):
        return
    is_negative = missing.could_extract_minus_sign()
    above, below = missing.as_numer_denom()
    if is_term:
        # One that merges with a printed term is a rewriting, and nothing that was dropped.
        is_new = _monomials(missing).isdisjoint(_monomials(evaluate(part)))
        if is_new and not missing.as_coeff_Mul()[1].is_Add:
            sign, term = ("-", -missing) if is_negative else ("+", missing)
            yield with_term(part, sign, tree_of(term))
    elif below == 1:
        yield with_factor(part, tree_of(missing))
    elif above == 1:
        yield with_divisor(part, tree_of(below))


def _monomials(expr: sp.Expr) -> set[sp.Expr]:
    return {term.as_coeff_Mul()[1] for term in sp.Add.make_args(sp.expand_mul(expr))}
