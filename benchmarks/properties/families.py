"""Families of small models. Each docstring gives the reason for the facts that are recorded."""

from random import Random

import sympy as sp

from benchmarks.properties.model import (
    EXPONENT,
    SHARE,
    TIME,
    UNPRINTED,
    Bifurcation,
    Ceiling,
    Count,
    Equilibrium,
    Invasion,
    Model,
    initial,
)
from benchmarks.properties.responses import HALF_SATURATION, LINEAR, MONOD, RESPONSES

x, y, z, a, b, c, m, r, u, K = sp.symbols("x y z a b c m r u K", positive=True)
ZERO = sp.S.Zero


def _coefficient(random: Random, parameter: sp.Symbol) -> sp.Expr:
    """A positive rate, as papers compose them."""
    return random.choice([parameter] * 4 + [parameter + u, parameter * u, parameter / (1 + u)])


def _volterra(variable: sp.Symbol, centre: sp.Expr) -> sp.Expr:
    return variable - centre * sp.log(variable)


def inflow(random: Random) -> Model:
    """The rate falls strictly with x, so its one zero, if any, attracts every solution."""
    g, supply = random.choice(RESPONSES), _coefficient(random, a)
    level, exists = g.solved(supply / b), g.if_saturating(supply < b)
    relaxation = level + (initial(x) - level) * sp.exp(-b * TIME)
    bounds = [g(a + b), 1] if g.is_saturating else [g(a + b)]
    return Model(
        {x: supply - b * g(x)},
        [Equilibrium({x: level}, exists, sp.true, (), (x - level) ** 2)],
        counts=[
            Count("positive", 1, exists),
            *(Count("positive", 0, (e.negated,)) for e in exists),
        ],
        ceilings=[Ceiling(x, level, exists)],
        solution={x: relaxation} if g is LINEAR else {},
        inequalities=[sp.Lt(g(a), bound, evaluate=False) for bound in bounds],
    )


def growth(random: Random) -> Model:
    """The rate per head falls strictly with x, from a - loss at the origin."""
    g, loss = random.choice(RESPONSES), _coefficient(random, m)
    level = g.solved((a - loss) / b)
    exists = (loss < a, *g.if_saturating(a < loss + b))
    origin = {x: ZERO}
    return Model(
        {x: a * x - loss * x - b * x * g(x)},
        [
            Equilibrium(origin, (), a < loss, (a < loss,)),
            Equilibrium({x: level}, exists, sp.true, (), _volterra(x, level)),
        ],
        counts=[Count("feasible", 2, exists), Count("feasible", 1, (a < loss,))],
        bifurcations=[Bifurcation(origin, a, loss, "forward", "backward")] * g.starts_linearly,
        invasions=[Invasion(origin, x, a * x, a / loss)],
        ceilings=[Ceiling(x, level, exists)],
    )


def allometric(random: Random) -> Model:
    """Bernoulli's equation. For q < 1 the origin repels, and the rate has no derivative there."""
    fractions = [sp.Rational(*pair) for pair in [(1, 2), (1, 3), (2, 3), (3, 4), (3, 2), (2, 1)]]
    q, loss = random.choice([*fractions, EXPONENT, EXPONENT]), _coefficient(random, b)
    rates, origin = {x: a * x**q - loss * x}, Equilibrium({x: ZERO}, (), sp.Lt(1, q))
    if q is EXPONENT:
        return Model(rates, [origin], counts=[Count("positive", 1, (q < 1,))])
    level = (a / loss) ** (1 / (1 - q))
    linearised = a / loss + (initial(x) ** (1 - q) - a / loss) * sp.exp((q - 1) * loss * TIME)
    return Model(
        rates,
        [origin, Equilibrium({x: level}, (), q < 1, () if q < 1 else None)],
        counts=[Count("feasible", 2), Count("positive", 1)],
        ceilings=[Ceiling(x, level)] if q < 1 else [],
        solution={x: linearised ** (1 / (1 - q))} if q < 1 else {},
    )


def harvest(random: Random) -> Model:
    """A parabola with its top at rK/4: two zeros, which meet in a fold."""
    catch, top = _coefficient(random, c), r * K / 4
    spread, exists = sp.sqrt(K**2 - 4 * catch * K / r), (catch < top,)
    return Model(
        {x: r * x * (1 - x / K) - catch},
        [
            Equilibrium({x: (K + spread) / 2}, exists, sp.true),
            Equilibrium({x: (K - spread) / 2}, exists, sp.false),
        ],
        counts=[
            Count("positive", 2, exists),
            Count("positive", 1, (sp.Eq(r, 4 * catch / K),)),
            Count("positive", 0, (top < catch,)),
        ],
        bifurcations=[
            Bifurcation({x: UNPRINTED}, r, 4 * catch / K, "saddle-node", "transcritical")
        ],
    )


def allee(random: Random) -> Model:
    """A cubic with the simple zeros 0, threshold and K: the middle one repels."""
    threshold = _coefficient(random, a)
    return Model(
        {x: r * x * (x - threshold) * (K - x)},
        [
            Equilibrium({x: ZERO}, (), sp.true),
            Equilibrium({x: threshold}, (), threshold > K),
            Equilibrium({x: K}, (), threshold < K),
        ],
        counts=[
            Count("feasible", 3, (threshold < K,)),
            Count("positive", 1, (sp.Eq(K, threshold),)),
        ],
    )


def cascade(random: Random) -> Model:
    """Each stage relaxes to a level that the one before sets, so the Jacobian is triangular."""
    g, share = random.choice(RESPONSES), random.choice([1, SHARE, 1 - SHARE])
    rates = {x: a - b * x, y: share * c * g(x) - m * y}
    point = {x: a / b, y: share * c * g(a / b) / m}
    if random.random() < 0.4:
        rates[z], point[z] = y + x - r * z, (point[y] + point[x]) / r
    return Model(
        rates,
        [Equilibrium(point, (), sp.true, ())],
        counts=[Count("feasible", 1)],
        ceilings=[Ceiling(x, a / b)],
        solution={x: a / b + (initial(x) - a / b) * sp.exp(-b * TIME)},
    )


def epidemic(random: Random) -> Model:
    """SIR with the incidence b x g(y), and perhaps a share p vaccinated at birth.

    For concave g the reproduction number is a global threshold (Korobeinikov's theorem).
    """
    g = random.choice([g for g in RESPONSES if g.slope is not None])
    p = random.choice([0, SHARE]) if g.slope != sp.oo else 0
    births, incidence = (1 - p) * a, b * x * g(y)
    rates = {x: births - incidence - m * x, y: incidence - (m + c) * y}
    free, ceiling = {x: births / m, y: ZERO}, Ceiling(x + y, births / m)
    if random.random() < 0.4:
        rates[z], free[z] = p * a + c * y - m * z, p * a / m
        ceiling = Ceiling(x + y + z, a / m)
    if not (g.starts_linearly and g.is_concave):
        stable = {0: sp.true, sp.oo: sp.false}.get(g.slope)
        return Model(rates, [Equilibrium(free, (), stable)], ceilings=[ceiling])
    gain, loss = b * births * g.slope, m * (m + c)
    endemic = dict.fromkeys(rates, UNPRINTED)
    if g is LINEAR:
        endemic = {x: (m + c) / b, y: births / (m + c) - m / b}
        endemic |= {z: (p * a + c * endemic[y]) / m} if z in rates else {}
    some_births = (p < 1,) if p else ()
    return Model(
        rates,
        [
            Equilibrium(free, (), gain < loss, (gain < loss,)),
            Equilibrium(endemic, (loss < gain,), sp.true, ()),
        ],
        counts=[Count("positive", 1, (loss < gain,)), Count("feasible", 1, (gain < loss,))],
        bifurcations=[Bifurcation(free, b, b * loss / gain, "forward", "backward", some_births)],
        invasions=[Invasion(free, y, incidence, gain / loss)],
        ceilings=[ceiling],
    )


def predation(random: Random) -> Model:
    """Gause's model. Coexistence is stable where the prey's nullcline falls.

    For Monod's response the loss of that is a supercritical Hopf bifurcation.
    """
    g, h = random.choice(RESPONSES), HALF_SATURATION
    prey = g.solved(m / b)
    inner = {x: prey, y: r * b * prey * (1 - prey / K) / m}
    persists, starves, prey_only = (m < b * g(K),), b * g(K) < m, {x: K, y: ZERO}
    coexistence = Equilibrium(inner, persists)
    bifurcations = [Bifurcation(prey_only, m, b * g(K), "transcritical", "hopf")]
    if g is LINEAR:
        function = b * _volterra(x, prey) + _volterra(y, inner[y])
        coexistence = Equilibrium(inner, persists, sp.true, (), function)
    if g is MONOD:
        coexistence = Equilibrium(inner, persists, K * b < K * m + h * (b + m))
        onset, types = h * (b + m) / (b - m), ("supercritical-hopf", "subcritical-hopf")
        bifurcations.append(Bifurcation(coexistence.pattern, K, onset, *types, (m < b,)))
    # Where g'(0) may be infinite, enough predators wipe the prey out in finite time.
    recovers = None if g.slope in (None, sp.oo) else (starves,)
    return Model(
        {x: r * x * (1 - x / K) - y * g(x), y: b * y * g(x) - m * y},
        [
            Equilibrium({x: ZERO, y: ZERO}, (), sp.false),
            Equilibrium(prey_only, (), starves, recovers),
            coexistence,
        ],
        counts=[Count("positive", 1, persists), Count("feasible", 2, (starves,))],
        bifurcations=bifurcations,
        invasions=[Invasion(prey_only, y, b * y * g(x), b * g(K) / m)],
        ceilings=[Ceiling(x, K)],
    )


def brusselator(random: Random) -> Model:
    """At the one equilibrium the determinant is feed² and the trace is b - 1 - feed²."""
    feed = _coefficient(random, a)
    point, onset = {x: feed, y: b / feed}, 1 + feed**2
    return Model(
        {x: feed - (b + 1) * x + x**2 * y, y: b * x - x**2 * y},
        [Equilibrium(point, (), b < onset)],
        counts=[Count("positive", 1)],
        bifurcations=[Bifurcation(point, b, onset, "supercritical-hopf", "subcritical-hopf")],
    )


FAMILIES = (
    *(inflow, growth, cascade, epidemic, predation) * 2,
    *(allometric, harvest, allee, brusselator),
)
