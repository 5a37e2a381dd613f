"""Finds, in floating point, the single changes under which an example's numbers are all right."""

import math
import time
import warnings
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations

import numpy as np
import sympy as sp

from verify.auditing.common_cause import chance
from verify.auditing.common_cause.changes import (
    Change,
    Input,
    formula_of,
    inputs_of,
    tree_of_value,
    with_inputs,
)
from verify.auditing.common_cause.examples import Trial, scope_of
from verify.auditing.common_cause.fitting import fitted
from verify.auditing.common_cause.model_edits import ModelEdit, model_edits
from verify.auditing.common_cause.probes import Probe, probes_of
from verify.checks.judging import setting_of
from verify.checks.setting import Setting
from verify.findings import Verdict
from verify.notation import Math, Node, Prose, say
from verify.notation.evaluation import evaluate
from verify.notation.printed_number import printed_number
from verify.records import ClaimFile

_PRINT_NUMBERS = (
    "equilibrium",
    "jacobian",
    "characteristic-polynomial",
    "eigenvalues",
    "relation",
    "reproduction-number",
    "sensitivity",
    "bifurcation",
    "dominance",
    "behaviour",
    "curve",
)
SHOW_THE_MODEL = ("equilibrium", "jacobian")
"""The kinds whose formulas tell which equations they were derived from."""

_POWERS_OF_TEN = (1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6)
_CHOICES_OF_A_SLIP = 5
"""What a sign or a power of ten counts for: few of those that are tried are at all likely."""
_SURPLUS_OF_ONE_NUMBER = 1.5
"""In digits. A slip in that number itself is the likelier cause, so more is asked."""
_MOST_FITS = 5
_MOST_EDITS = 25
"""That fit. With so many, the numbers say little about the model."""


@dataclass(frozen=True)
class Question:
    variant: str | None
    scenarios: tuple[str | None, ...]
    """Those whose numbers are to be put right. None stands for claims without a scenario."""
    verdicts: Mapping[int, Verdict]
    """On all the claims about the variant, by their place in the file."""


@dataclass(frozen=True)
class Fit:
    change: Change
    mends: frozenset[str]
    """The flagged claims on which the evidence rests."""
    values: int
    """How many numbers are printed where the change was sought."""
    freedom: float
    surplus: float
    """The agreeing digits less the freedom."""
    breaks_a_sign: bool = False
    """Whether it makes a positive parameter negative, so that any other fit is likelier."""

    @property
    def is_beyond_chance(self) -> bool:
        return self.surplus >= chance.LEAST_SURPLUS


def fits_for(source: ClaimFile, question: Question, seconds: float) -> list[Fit]:
    """The likeliest first; none unless one is beyond chance. The search stops after `seconds`."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fits = _Search(source, question, time.monotonic() + seconds).fits()
    if not any(fit.is_beyond_chance for fit in fits):
        return []
    most = max(len(fit.mends) for fit in fits)
    best = (fit for fit in fits if len(fit.mends) == most)
    return sorted(best, key=lambda fit: (fit.breaks_a_sign, fit.freedom))[:_MOST_FITS]


class _Search:
    def __init__(self, source: ClaimFile, question: Question, deadline: float) -> None:
        self.variant, self.deadline = question.variant, deadline
        self.model = source.model if self.variant is None else source.variants[self.variant]
        self.scenarios = [source.scenarios[name] for name in question.scenarios if name]
        self.inputs = inputs_of(self.model, self.scenarios)
        self.printed = Trial(tuple(each.value for each in self.inputs))
        self.numbers: list[Probe] = []
        """Those that have to fit, the wrong and the cheap ones first."""
        self.wrong_formulas: list[Probe] = []
        self.right_elsewhere: list[Probe] = []
        """The formulas and other examples that a change to the model must not spoil."""
        self.needs_a_formula = True
        """Whether the numbers are too few or too rough to show an edit of the model alone."""
        for index, verdict in question.verdicts.items():
            if source.claims[index].kind in _PRINT_NUMBERS:
                setting = setting_of(source, source.claims[index])
                self._take(setting, verdict, is_asked=setting.claim.scenario in question.scenarios)
        self.numbers.sort(key=lambda probe: (probe.fits(self.printed), probe.cost))
        self.wrong = [probe for probe in self.numbers if not probe.fits(self.printed)]

    def _take(self, setting: Setting, verdict: Verdict, *, is_asked: bool) -> None:
        if not (setting.is_numerical or setting.claim.kind in SHOW_THE_MODEL):
            return
        for probe in probes_of(setting, scope_of(setting, self.inputs, changeable=is_asked)):
            is_right = probe.fits(self.printed)
            if not (is_right or verdict.is_discrepancy):
                continue  # the exact check finds no fault, so the quick model misreads the claim
            if probe.count and is_asked:
                self.numbers.append(probe)
            elif is_right:
                self.right_elsewhere.append(probe)
            elif not probe.count:
                self.wrong_formulas.append(probe)

    def fits(self) -> list[Fit]:
        wrong = sum(int((~probe.agreeing(self.printed)).sum()) for probe in self.wrong)
        spare = chance.most_digits(self.wrong, self.printed) - chance.LEAST_SURPLUS
        # Times that are read off figures are rough, each trial costs a run, and any input may fit.
        are_readings = all(probe.claim.kind == "dominance" for probe in self.wrong)
        least_choices = _CHOICES_OF_A_SLIP * len(self.inputs) if are_readings else 1
        found = [*self._exchanges(), *self._other_values()] if 10**spare > least_choices else []
        if wrong == 1:
            found = [fit for fit in found if fit.surplus >= _SURPLUS_OF_ONE_NUMBER]
        if wrong + len(self.wrong_formulas) < 2:
            return found
        edits = list(model_edits(self.model, self._symbols()))
        self.needs_a_formula = are_readings or 10**spare < len(edits) / 2
        if self.needs_a_formula and not self.wrong_formulas:
            return found
        # Edits are many, so they are tried only where one could be the likeliest fit.
        is_settled = not self.wrong_formulas and any(
            fit.is_beyond_chance and not fit.breaks_a_sign and 10**fit.freedom < len(edits)
            for fit in found
        )
        return found if is_settled else [*found, *self._edits(edits)]

    def _is_late(self) -> bool:
        return time.monotonic() > self.deadline

    def _holds(self, trial: Trial) -> bool:
        return all(probe.fits(trial) for probe in self.numbers)

    def _fit(self, change: Change, trial: Trial, choices: float, edits: int = 0) -> Fit:
        digits = chance.agreeing_digits(self.wrong, self.printed, trial)
        agreement = sum(digits)
        if len(digits) > 1:
            agreement += chance.digits_of_the_pattern(self.numbers, self.printed)
        mended = [probe for probe in self.wrong_formulas if edits and probe.fits(trial)]
        agreement += chance.digits_of_formulas(mended, edits) if mended else 0
        mends = frozenset(probe.claim.id for probe in (*self.wrong, *mended))
        count, freedom = sum(probe.count for probe in self.numbers), math.log10(choices)
        return Fit(change, mends, int(count), freedom, agreement - freedom)

    def _with(self, wording: Prose, trees: Mapping[Input, Node]) -> Change:
        return Change(wording, self.variant, *with_inputs(self.model, self.scenarios, trees))

    def _exchanges(self) -> Iterator[Fit]:
        pairs = [
            (i, j)
            for i, j in combinations(range(len(self.inputs)), 2)
            if self.inputs[i].table == self.inputs[j].table != "equations"
        ]
        values = self.printed.inputs
        for i, j in pairs:
            trial = self.printed.moved(i, values[j]).moved(j, values[i])
            if not self._is_late() and self._holds(trial):
                first, second = self.inputs[i], self.inputs[j]
                news = first.set_to(second.tree), second.set_to(first.tree)
                wording = say("{} and {}, the printed values exchanged", *news)
                change = self._with(wording, {first: second.tree, second: first.tree})
                yield self._fit(change, trial, max(len(pairs), len(self.inputs)))

    def _other_values(self) -> Iterator[Fit]:
        for slot, each in enumerate(self.inputs):
            if self._is_late() or not (found := self._other_value(slot)):
                continue
            value, choices = found
            tree, printed = tree_of_value(value), printed_number(each.tree)
            is_rounded = printed and not printed.is_integer and evaluate(tree) in printed.readings()
            template = "{}, which is printed as {}" if is_rounded else "{}, not the printed {}"
            change = self._with(say(template, each.set_to(tree), Math(each.tree)), {each: tree})
            trial = self.printed.moved(slot, float(value))
            if not each.is_in_model or all(probe.fits(trial) for probe in self.right_elsewhere):
                rivals = max(1, chance.moving_inputs(self.wrong, trial))
                fit = self._fit(change, trial, choices * rivals)
                breaks_a_sign = value < 0 <= each.value and not self._is_signed(each)
                yield replace(fit, breaks_a_sign=breaks_a_sign)

    def _is_signed(self, each: Input) -> bool:
        """In an equation, a sign belongs to the term and is found as an edit."""
        return each.table == "shorthand" or (
            each.table != "equations" and each.name in self.model.real
        )

    def _other_value(self, slot: int) -> tuple[Decimal, float] | None:
        """A value of the input that fits, and among how many it is a choice."""
        each = self.inputs[slot]
        given = Decimal(f"{each.value:.15g}")
        slips = [-given] if each.table != "equations" else []
        for value in (*slips, *(given.scaleb(k) for k in _POWERS_OF_TEN), Decimal(0)):
            if value != given and self._holds(self.printed.moved(slot, float(value))):
                return value, _CHOICES_OF_A_SLIP
        found = fitted(self.numbers, self.printed, slot, signed=self._is_signed(each))
        if found is None:
            return None
        return found, min(chance.choices_of(each.value, found), _choices_of_a_digit(given, found))

    def _symbols(self) -> list[sp.Symbol]:
        """The parameters that an edit may bring in. Numbers come only from those with values."""
        if not (self.wrong and self.scenarios):
            return list(self.model.parameters)
        known = {name for scenario in self.scenarios for name in scenario.values}
        known |= {name for equation in self.model.equations for name in equation.symbols}
        return [name for name in self.model.parameters if name in known]

    def _edits(self, edits: list[ModelEdit]) -> Iterator[Fit]:
        seen: set[Hashable] = set()
        for rank, edit in enumerate(edits):
            if self._is_late() or len(seen) == _MOST_EDITS:
                return
            trial = Trial(self.printed.inputs, (edit.place, edit.equation))
            if (
                self._suits(trial)
                and (key := (edit.place, evaluate(edit.equation).expand())) not in seen
            ):
                seen.add(key)
                # The likelier edits stand first, and are a choice among fewer.
                choices = (len(edits) + rank) / 2
                yield self._fit(self._edited(edit), trial, choices, len(edits))

    def _suits(self, trial: Trial) -> bool:
        if self.needs_a_formula and not any(probe.fits(trial) for probe in self.wrong_formulas):
            return False
        return self._holds(trial) and all(probe.fits(trial) for probe in self.right_elsewhere)

    def _edited(self, edit: ModelEdit) -> Change:
        equations = [
            formula_of(edit.equation) if k == edit.place else equation
            for k, equation in enumerate(self.model.equations)
        ]
        model = replace(self.model, equations=tuple(equations))
        return Change(edit.wording(self.model.variables[edit.place]), self.variant, model)


def _choices_of_a_digit(old: Decimal, new: Decimal) -> float:
    """How many values differ by one digit or by two that changed places, if the new one does."""
    ours, theirs = f"{old.normalize():f}", f"{new.normalize():f}"
    if len(ours) != len(theirs):
        return math.inf
    differing = sum(a != b for a, b in zip(ours, theirs, strict=True))
    is_slip = differing == 1 or (differing == 2 and sorted(ours) == sorted(theirs))
    return 10 * len(old.normalize().as_tuple().digits) if is_slip else math.inf
