"""Principal logarithms of constants, and the inverses of the circular and hyperbolic functions.

log z = log|z| + i·arg z, so the new generators are real: logarithms of positive constants, and arc tangents.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from categories import DomainError, brief
from idalg.arith.integers import prime_factors
from idalg.constants.closed_form.elementary import SIGN_ADVICE, outside
from idalg.constants.closed_form.frames import trimmed
from idalg.constants.closed_form.positive import centre, factored
from idalg.constants.closed_form.symbols import PI, Kind, Symbol, symbol_of
from idalg.numerics.precision import refined

if TYPE_CHECKING:
    from idalg.constants.closed_form.element import Constant


def logarithm(c: Constant) -> Constant:
    field = c._parent
    if c._is_known_zero():
        raise DomainError(f"0 has no logarithm in {field}")
    if c._algebraic() is not None and c._is_real() and c > 0:
        return _of_algebraic(c)
    if (parts := factored(c)) is not None and not parts.exponent.imag().parameters():
        a, b, powers = parts
        is_on_axis = (a * a)._is_real()
        size = _of_algebraic(abs(a.real() + a.imag())) if is_on_axis else _of_algebraic(a * a.conjugate()) / 2
        size += b.real() + field.sum(_new_logarithm(base) * n for base, n in powers)
        angle = _argument(a * (b - b.real())._exp_())
    elif c.parameters():
        outside("log({})", c, f"its branch would depend on the parameters; {SIGN_ADVICE}")
    elif c._is_real():
        size, angle = _new_logarithm(abs(c)), _argument(c)
    else:
        size, angle = logarithm(c * c.conjugate()) / 2, _argument(c)
    return size if angle._is_known_zero() else size + angle * field._imaginary_unit


def _of_algebraic(positive: Constant) -> Constant:
    field, minimal = positive._parent, positive._minimal_polynomial()
    assert minimal is not None
    constant, *middle, _ = minimal.coeffs()
    if any(middle):
        is_small_unit = abs(constant) == 1 and positive < 1
        return -_new_logarithm(1 / positive) if is_small_unit else _new_logarithm(positive)
    # It is a root of a rational number.
    primes = prime_factors(abs(int(constant.p))) | {p: -m for p, m in prime_factors(int(constant.q)).items()}
    return field.sum(m * field._symbol(Symbol(Kind.PRIME, prime=p)) for p, m in primes.items()) / minimal.degree()


def _new_logarithm(positive: Constant) -> Constant:
    field = positive._parent
    return field.zero() if positive == 1 else field._symbol(symbol_of(Kind.LOGARITHM, trimmed(positive)))


def _argument(z: Constant) -> Constant:
    """The angle in (−π, π] of a number."""
    x, y, pi = z.real(), z.imag(), z._parent._symbol(PI)
    if x._is_known_zero():
        return y._sample_sign() * pi / 2
    angle = _real_arc_tangent(y / x)
    return angle if x > 0 else angle + pi if y >= 0 else angle - pi


def _real_arc_tangent(t: Constant) -> Constant:
    field = t._parent
    if t.is_zero():
        return t
    i, pi = field._imaginary_unit, field._symbol(PI)
    turn = (1 + i * t) / (1 - i * t)  # exp(2i·atan(t))
    exponent = (centre(list(turn._summands(0))) - centre(list(turn._summands(1)))).imag()
    if t.parameters() and (exponent.parameters() or factored(t._denominator()) is None):
        outside("atan({})", t, f"it may jump as the parameters vary; {SIGN_ADVICE}")
    if not exponent._is_known_zero():  # as in atan(tan(1))
        turn /= (i * exponent)._exp_()
    minimal = turn._minimal_polynomial()
    order = int(minimal.numer().is_cyclotomic()) if minimal is not None else 0
    known = exponent / 2
    if not order:
        slope = t if exponent._is_known_zero() else (turn - 1) / (i * (turn + 1))
        sign = slope._sample_sign()
        known += sign * field._symbol(symbol_of(Kind.ANGLE, trimmed(sign * slope)))
    step = pi / (order or 1)  # what is left is a multiple of this

    def multiple(bits: int) -> fmpz | None:
        quotient = (t._ball(bits).real.atan() - known._ball(bits).real) / step._ball(bits).real
        return quotient.unique_fmpz() if quotient.is_finite() else None

    steps = refined(multiple, lambda: f"the branch of atan({brief(t)})")
    return known + step * steps if steps else known


def _atanh(z: Constant) -> Constant:
    if z in (1, -1):
        raise DomainError(f"atanh({z}) is infinite")
    return (logarithm(1 + z) - logarithm(1 - z)) / 2


def _atan(z: Constant) -> Constant:
    if z._is_real():
        return _real_arc_tangent(z)
    if z * z == -1:
        raise DomainError(f"atan({z}) is infinite")
    return -z._parent._imaginary_unit * _atanh(z._parent._imaginary_unit * z)


def _asinh(z: Constant) -> Constant:
    if z._is_real() and z._sample_sign() < 0:  # it is odd, and this way the terms have one sign
        return -_asinh(-z)
    return logarithm(z + (z * z + 1)._root_(2))


def _asin(z: Constant) -> Constant:
    i = z._parent._imaginary_unit
    return -i * _asinh(i * z)


def _acos(z: Constant) -> Constant:
    return z._parent._symbol(PI) * fmpq(1, 2) - _asin(z)


def _acosh(z: Constant) -> Constant:
    if z._is_real():  # one root serves for the two
        root = (z * z - 1)._root_(2)
        return logarithm(z - root if z._sample_sign() < 0 and root._is_real() else z + root)
    return logarithm(z + (z + 1)._root_(2) * (z - 1)._root_(2))


INVERSES: dict[str, Callable[[Constant], Constant]] = {
    "atan": _atan,
    "asin": _asin,
    "acos": _acos,
    "atanh": _atanh,
    "asinh": _asinh,
    "acosh": _acosh,
}
