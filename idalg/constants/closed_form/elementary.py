"""Exponentials and roots of constants in closed form, and the roots of polynomials over them."""

from __future__ import annotations

from fractions import Fraction
from itertools import count
from math import gcd, prod
from typing import TYPE_CHECKING, NoReturn

from flint import acb, acb_poly, fmpq, fmpq_poly, fmpz_poly

from categories import UnsupportedError, brief, require_within
from categories.parent import Factorization
from idalg.arith.multivariate import multivariate
from idalg.constants.closed_form.algebraic import (
    RATIONALS,
    Root,
    only_overlap,
    root_near,
    roots_of,
    vanishing_factor,
    without_powers,
)
from idalg.constants.closed_form.frames import coefficients_in, common_frame, frame, trimmed
from idalg.constants.closed_form.positive import factored, power_of
from idalg.constants.closed_form.symbols import PI, Kind, Symbol
from idalg.numerics.precision import Enclosure, refined, sign_of

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant
    from idalg.constants.closed_form.field import ClosedFormField

SIGN_ADVICE = 'declare those that are positive, as in ClosedFormField("k", positive="k") or by the condition k > 0'


def outside(expression: str, c: Constant, reason: str) -> NoReturn:
    raise UnsupportedError(f"{expression.format(brief(c))} falls outside {c._parent}: {reason}")


def _root_of_unity(field: ClosedFormField, turns: fmpq) -> Constant:
    """exp(2πi·turns)"""
    order = int(turns.q)
    if order <= 2:
        return field(1 if order == 1 else -1)
    require_within("steps", order**2, "this root of unity")
    first = root_near(fmpz_poly.cyclotomic(order), lambda bits: acb(fmpq(2, order)).exp_pi_i())
    return field._from_root(first) ** int(turns.p % order)


def radical(field: ClosedFormField, radicand: fmpq, n: int) -> Constant:
    """The positive n-th root of a positive rational number."""
    require_within("steps", n**2, "this root")
    polynomial = fmpq_poly([-radicand, *[0] * (n - 1), 1])
    return number_near(field, polynomial, lambda bits: acb(radicand).root(n))


def number_near(field: ClosedFormField, polynomial: fmpq_poly, ball: Enclosure) -> Constant:
    """The root of a polynomial over QQ that ``ball(bits)`` encloses."""
    factor = vanishing_factor(polynomial, ball)
    if factor.degree() == 1:
        return field(-factor[0])
    if factor.degree() > 2:
        return field._from_root(root_near(factor, ball))
    # The multiples of one square root share it as their generator.
    middle, square = -factor[1] / 2, factor[1] ** 2 / 4 - factor[0]
    scale, radicand = without_powers(square, 2)
    root = root_near(fmpz_poly([-radicand, 0, 1]), lambda bits: acb(radicand).sqrt())
    sign = sign_of(lambda bits: (ball(bits) - middle) / root.ball(bits), lambda: "which square root this is")
    return field(middle) + field._from_root(root) * (sign * scale)


def exponential(c: Constant) -> Constant:
    field = c._parent
    if c._is_known_zero():
        return field.one()
    # Rational multiples of logarithms, and of i times angles, have known exponentials. The rest is a new generator.
    known = field.one()
    for symbol, a in _linear_terms(c):
        if symbol.kind in (Kind.PI, Kind.ANGLE) and (q := (a / field._imaginary_unit)._mean()):
            known *= _root_of_unity(field, q / 2) if symbol == PI else _rotation(field._adopted(symbol.argument), q)
            c -= field._imaginary_unit * q * field._symbol(symbol)
        elif symbol.prime and (q := a._mean()):
            known *= radical(field, fmpq(symbol.prime), int(q.q)) ** int(q.p)
            c -= field._symbol(symbol) * q
        elif symbol.kind == Kind.LOGARITHM and (q := a._mean()):
            known *= field._adopted(symbol.argument) ** q
            c -= field._symbol(symbol) * q
    return known if c._is_known_zero() else known * _generator(c)


def _linear_terms(c: Constant) -> list[tuple[Symbol, Constant]]:
    """The algebraic coefficients of π, of logarithms and of angles. They are additive, as exp(a + b) requires."""
    symbols = [symbol.whole for symbol in c._frame.symbols if symbol.is_number and symbol.kind != Kind.RADICAL]
    if not symbols:
        return []
    divisor, *others = c._summands(1)
    if others:
        return [(symbol, a) for symbol in symbols if (a := _constant_term(c, symbol)) is not None]
    found, below = [], dict(divisor.powers)
    for a, powers, exponent in c._summands(0):
        above = dict(powers)
        match [(symbol, n) for symbol in above | below if (n := above.get(symbol, 0) - below.get(symbol, 0))]:
            case [(symbol, 1)] if exponent == divisor.exponent:
                found.append((symbol, a))
    return found


def _constant_term(c: Constant, divisor: Symbol) -> Constant | None:
    """That of c/divisor, expanded at infinity in one symbol after another, unless it is zero."""
    rest = c / c._parent._symbol(divisor)
    home = rest._frame
    for place in reversed(range(len(home.symbols))):
        top, bottom = (coefficients_in(rest._parent, home, p, place) for p in rest._pair_in(home))
        degree = max(bottom)
        leading = bottom.pop(degree)
        while (shift := max(top, default=0) - degree) > 0:  # long division, down to the last term of the quotient
            require_within("steps", 1000 * shift * len(bottom), "dividing in this exponent")
            factor = top.pop(shift + degree) / leading
            for n, b in bottom.items():
                top[n + shift] = top.get(n + shift, 0) - factor * b
        if degree not in top or top[degree]._is_known_zero():
            return None
        rest = top[degree] / leading
    above, below = list(rest._summands(0)), list(rest._summands(1))
    if len(below) > 1:
        outside("exp({})", c, "pi, a logarithm or an angle in an exponent must not be divided by a sum of exponentials")
    return next((term.coefficient for term in above if term.exponent == below[0].exponent), None)


def _rotation(slope: Constant, q: fmpq) -> Constant:
    """exp(i·q·atan(slope))"""
    z = 1 + slope._parent._imaginary_unit * slope
    turn, power = z / z.conjugate(), q / 2
    if turn._algebraic() is not None or power.q == 1:
        return turn**power
    turn, power = z / (1 + slope**2)._root_(2), q
    while power.q % 2 == 0:  # 1 + exp(iθ) bisects the angle θ
        turn, power = (1 + turn) / (2 + 2 * turn.real())._root_(2), 2 * power
    if power.q > 1:
        outside(f"exp({q}*I*atan({{}}))", slope, "only an angle with an algebraic tangent is cut into odd parts")
    return turn**power


def _generator(exponent: Constant) -> Constant:
    home = frame(RATIONALS, (), (trimmed(exponent),))
    return exponent._new(home, (home.ring.context.gen(0), home.ring.one))


def _as_exponential(c: Constant) -> tuple[Constant, Constant] | None:
    """a and b for which c = a·exp(b), with a free of exponentials."""
    exponents = [{summand.exponent for summand in c._summands(side)} for side in (0, 1)]
    if any(len(side) != 1 for side in exponents):
        return None
    b = exponents[0].pop() - exponents[1].pop()
    return c / b._exp_(), b


def principal_root(c: Constant, n: int) -> Constant:
    field = c._parent
    require_within("steps", n**2, "this root")
    if c._is_known_zero():
        return c
    a, b = _as_exponential(c) or (c, field.zero())
    if a._algebraic() is None and (parts := factored(c)) is not None and not parts.exponent.imag().parameters():
        roots = (power_of(base, Fraction(m, n)) for base, m in parts.powers)
        return prod(roots, start=principal_root(parts.coefficient * parts.exponent._exp_(), n))
    if a.parameters() or (b.parameters() and not b._is_real()):
        outside(f"({{}})^(1/{n})", c, f"which root is meant would depend on the parameters; {SIGN_ADVICE}")
    principal = _principal_ball(a, n)
    if not b._is_real():
        some_root = principal_root(a, n) * (b / n)._exp_()
        return _enclosed([some_root * _root_of_unity(field, fmpq(k, n)) for k in range(n)], _principal_ball(c, n))
    if (minimal := a._minimal_polynomial()) is not None:
        require_within("steps", 10 * (n * minimal.degree()) ** 2, "this root")
        return number_near(field, minimal(fmpq_poly([*[0] * n, 1])), principal) * (b / n)._exp_()
    if a._is_real():
        return principal_root(field(a._sample_sign()), n) * power_of(abs(a), Fraction(1, n)) * (b / n)._exp_()
    # A root that is a fraction in the generators differs from any other by a root of unity.
    binomial = [-a, *[field.zero()] * (n - 1), field.one()]
    for piece, _ in _factors(binomial, _algebraic_roots(_specialized(binomial))[0]):
        if len(piece) == 2:
            candidates = [-piece[0] * _root_of_unity(field, fmpq(k, n)) for k in range(n)]
            return _enclosed(candidates, principal) * (b / n)._exp_()
    if n > 2 or c.parameters() or c._is_real():
        return (c._log_() / n)._exp_()
    real = principal_root((abs(c) + c.real()) / 2, 2)
    return real + field._imaginary_unit * c.imag() / (2 * real)


def _principal_ball(c: Constant, n: int) -> Enclosure:
    is_real = c._is_real()  # on the branch cut, the ball must not stray to either side
    return lambda bits: (acb(c._ball(bits).real) if is_real else c._ball(bits)).root(n)


def _enclosed(candidates: list[Constant], ball: Enclosure) -> Constant:
    place = refined(lambda bits: only_overlap([c._ball(bits) for c in candidates], ball(bits)), lambda: "which root")
    return candidates[place]


def _factors(coefficients: list[Constant], *adjoined: Constant) -> Factorization[Constant]:
    """The factors over the field of the coefficients and of the adjoined numbers."""
    home, pairs = common_frame([*coefficients, *adjoined])
    found = home.ring.factors(pairs[: len(coefficients)])
    return [([coefficients[0]._new(home, pair) for pair in factor], m) for factor, m in found]


def all_roots(coefficients: list[Constant]) -> list[tuple[Constant, int]]:
    """The roots of a monic polynomial with their multiplicities."""
    found, waiting = [], _factors(coefficients)
    while waiting:
        factor, m = waiting.pop()
        if len(factor) == 2:
            found.append((-factor[0], m))
        elif all(c._algebraic() is not None for c in factor):
            found += [(root, m) for root in _algebraic_roots(factor)]
        else:
            # A root that is a fraction in the generators has its coefficients in the field of one of its values.
            pieces = _factors(factor, _algebraic_roots(_specialized(factor))[0])
            if any(len(piece) == 2 for piece, _ in pieces):
                waiting += [(piece, m) for piece, _ in pieces]
            else:
                found += [(root, m * k) for root, k in _roots_by_radicals(factor)]
    if any(c._frame.has_radicals for c in coefficients):  # factoring does not see their relations
        found = [(root, sum(m for other, m in found if other == root)) for root in dict(found)]
    return sorted(found, key=lambda pair: pair[0]._sort_key(), reverse=True)


def _roots_by_radicals(factor: list[Constant]) -> list[tuple[Constant, int]]:
    """The roots of a quadratic, or of a polynomial in a power of its variable."""
    field = factor[0]._parent
    step = gcd(*(k for k, c in enumerate(factor) if not c._is_known_zero()))
    reason = "it has roots only of quadratics and of polynomials in a power; give the parameters values"
    try:
        if len(factor) == 3:
            return [(root, 1) for root in _algebraic_roots(factor)]
        if step > 1:
            deflated = factor[::step]
            powers = all_roots(deflated) if len(deflated) > 2 else [(-deflated[0], 1)]
            turns = [_root_of_unity(field, fmpq(k, step)) for k in range(step)]
            return [(principal_root(power, step) * turn, m) for power, m in powers for turn in turns]
    except UnsupportedError:
        reason = f"they depend on signs; write a parameter as a square such as k^2, give it a value, or {SIGN_ADVICE}"
    raise UnsupportedError(
        f"the roots of the polynomial with the coefficients {brief(factor)} fall outside {field}: {reason}"
    )


def _specialized(factor: list[Constant]) -> list[Constant]:
    """An irreducible factor of the polynomial at integer values of the generators, where it stays squarefree."""
    home, pairs = common_frame(factor)
    for start in count(2):
        values: dict[str | int, int] = {i: start + i * i for i in range(home.ring.variables)}
        sides = [[p.subs(values) for p in pair] for pair in pairs]
        if not any(bottom.is_zero() for _, bottom in sides):
            pieces = _factors([factor[0]._new(home, home.ring.normalized(*side)) for side in sides])
            if all(m == 1 for _, m in pieces):
                return min((piece for piece, _ in pieces), key=len)
    raise AssertionError("a squarefree polynomial stays so almost everywhere")


def _algebraic_roots(factor: list[Constant]) -> list[Constant]:
    """The roots of a monic irreducible polynomial with algebraic coefficients, or of any quadratic."""
    field, degree = factor[0]._parent, len(factor) - 1
    if degree == 1:
        return [-factor[0]]
    if degree == 2:
        half_width = principal_root(factor[1] ** 2 / 4 - factor[0], 2)
        return [-factor[1] / 2 + half_width, -factor[1] / 2 - half_width]
    home, _ = common_frame(factor)
    numbers = multivariate(1, home.field.minimal)
    lifted = (home.ring.as_constant(c._pair_in(home)) for c in factor)
    norm = numbers.from_monomials({(k,): a for k, a in enumerate(lifted) if a is not None})
    norm = norm if numbers.relation is None else numbers.relation.resultant(norm, "alpha")
    [(irreducible, _)] = fmpq_poly([norm[k, 0] for k in range(norm.degrees()[0] + 1)]).factor()[1]
    candidates = roots_of(irreducible)

    def attempt(bits: int) -> list[Root] | None:
        polynomial = acb_poly([c._ball(bits) for c in factor])
        near = [root for root in candidates if polynomial(root.ball(bits)).contains(0)]
        return near if len(near) == degree else None

    return list(map(field._from_root, refined(attempt, lambda: "which roots these are")))
