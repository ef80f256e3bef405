"""``TestSuite`` finds planted mistakes, and passes the rings that they are planted in."""

from fractions import Fraction
from math import perm

import pytest

import idalg as ia
from categories import hooks_of
from categories.hook_laws import CoercionHooks, FunctionHooks, RingHooks
from idalg import QQ
from tests.own_rings import PuiseuxLog

L = ia.LaurentLogRing(QQ)
WAVES = ia.ExponentialPolynomialRing(ia.NumberField("i^2 + 1", "i"))


class Logs(PuiseuxLog):
    """With a basis. Its samples have no logarithm, so only the generators lead to 1/x."""

    def __init__(self, constants):
        ia.BasisRing.__init__(self, constants, ia.IntegroDifferentialRings().IntegralDomain(), names="x, l")

    def some_basis(self):
        return [(2, 0), (3, 0)]

    def gens(self):
        return self.monomial((1, 0)), self.monomial((0, 1))

    def inverse_on_basis(self, a):
        return None if a[1] else {(-a[0], 0): 1}

    def root_on_basis(self, a, n):
        return None if a[1] else {(Fraction(a[0], n), 0): 1}

    def _repr_term(self, a):
        return f"x^({a[0]})*l^{a[1]}"


class Plane(ia.BasisRing):
    """QQ[x, y] with d/dx. As a differential ring it is right, but y is a constant outside QQ."""

    def __init__(self, constants):
        super().__init__(constants, self.claim)

    claim = ia.DifferentialRings().IntegralDomain()

    def one_basis(self):
        return 0, 0

    def some_basis(self):
        return [(1, 0), (1, 2)]

    def product_on_basis(self, a, b):
        return {(a[0] + b[0], a[1] + b[1]): 1}

    def derivative_on_basis(self, a):
        return {(a[0] - 1, a[1]): a[0]}

    def integral_on_basis(self, a):
        return {(a[0] + 1, a[1]): Fraction(1, a[0] + 1)}


def passed_on(name):
    def method(self, *arguments):
        return self.parent().wrap(getattr(self.held, name)(*(getattr(a, "held", a) for a in arguments)))

    return method


class Box(ia.IntegroDifferentialRing):
    """Without a basis: exponential polynomials in a box, with many optional hooks."""

    class Element(ia.IntegroDifferentialRing.Element):
        def __init__(self, parent, held):
            super().__init__(parent)
            self.held = held

        _add_, _sub_, _mul_, _div_ = map(passed_on, ("_add_", "_sub_", "_mul_", "_div_"))
        _neg_, _pow_, _root_, _inverse_ = map(passed_on, ("_neg_", "_pow_", "_root_", "_inverse_"))
        _exp_, _log_, _sin_, _cos_ = map(passed_on, ("_exp_", "_log_", "_sin_", "_cos_"))
        _derivative_, _integral_ = map(passed_on, ("_derivative_", "_integral_"))

        def _evaluation_(self):
            return self.held.evaluation()

        def _value_at_(self, point):
            return self.held(point)

        def _eq_(self, other):
            return self.held == other.held

        def _hash_(self):
            return hash(self.held)

        def _repr_(self):
            return repr(self.held)

    def __init__(self):
        super().__init__(WAVES.base_ring(), ia.IntegroDifferentialRings().IntegralDomain().MultiplicativeEvaluation())

    def wrap(self, f):
        return self.Element(self, WAVES(f))

    def _from_constant(self, c):
        return self.wrap(c)

    def gens(self):
        return self.wrap("x"), self.wrap("exp(x)")

    def some_elements(self):
        return [self.wrap("x"), self.wrap("x^2 - 1")]

    def _coordinates_(self, elements):
        family, rows, _ = WAVES._coordinates_([f.held for f in elements])
        return list(map(self.wrap, family)), rows, True


class Box2(Box):
    """The same, with sin and cos among the samples."""

    def some_elements(self):
        return [self.wrap("sin(x)"), self.wrap("cos(x)")]

    def gens(self):
        return ()


class Seven(ia.Parent):
    """Constants: the integers modulo 7."""

    class Element(ia.Element):
        def __init__(self, parent, n):
            super().__init__(parent)
            self.n = n % 7

        def _add_(self, other):
            return self.parent()(self.n + other.n)

        def _mul_(self, other):
            return self.parent()(self.n * other.n)

        def _inverse_(self):
            return self.parent()(self.n**5)

        def _eq_(self, other):
            return self.n == other.n

        def _repr_(self):
            return str(self.n)

    def __init__(self):
        super().__init__(category=ia.Rings().Field())

    def characteristic(self):
        return 7

    def some_elements(self):
        return [self(n) for n in (0, 2, 3, 6)]


@ia.coercions.maps.register(type(ia.ZZ), Seven)
def reduced(source, target):
    return lambda n: target.Element(target, int(n))


def ring(base, **methods):
    """A ring of the class ``base`` in which these members are replaced."""
    cls = type("Planted", (base,), methods)
    return cls(QQ) if issubclass(cls, ia.BasisRing) else cls()


def elements(base, **methods):
    """The same for methods of the elements."""
    return ring(base, Element=type("Element", (base.Element,), methods))


def boxed(name, mistake):
    return elements(Box, **{name: lambda f, *others: f.parent().wrap(mistake(f.held, *others))})


def only(name, function):
    """One of sin and cos without the other."""
    absent = "_cos_" if name == "_sin_" else "_sin_"
    hooks = {name: lambda f: f.parent().wrap(function(f.held)), absent: getattr(ia.Element, absent)}
    return elements(Box, **hooks)


def coercion(image):
    R = ring(Logs)
    ia.coercions.maps.register(ia.LaurentLogRing, type(R))(
        lambda source, _: (lambda f: image(R, f)) if source is L else None
    )
    return R


def integral_wrong_at_the_pole(self, a):
    q, n = a
    if q == -1:
        return {(0, n + 1): 2 if n == 0 else Fraction(1, n + 1)}
    return {(q + 1, n - j): perm(n, j) / -(Fraction(-q - 1) ** (j + 1)) for j in range(n + 1)}


def shifted_logarithm(f):
    (q, n), *others = f.monomial_coefficients()
    if n or others or f != f.parent().monomial((q, 0)):
        raise ia.DomainError("no logarithm")
    return q * f.parent().gen(1) + (q != 0)


def squares_as_members(self, elements):
    """Linear, and spanning, but sin² + cos² = 1."""
    family = [self.wrap(f) for f in ("1", "sin(x)", "cos(x)", "sin(x)^2", "cos(x)^2")]
    known = [
        ({i: a, j: b}, a * f + b * g) for i, f in enumerate(family) for j, g in enumerate(family[:i]) for a, b in AB
    ]
    if len(elements) != 6:
        return ia.IntegroDifferentialRing._coordinates_(self, elements)
    return family, [next(row for row, g in known if g == f) for f in elements], True


AB = [(0, 1), (1, 0), (2, 0), (1, 1)]
CLAIMS = ia.IntegroDifferentialRings()

MISTAKES = {
    # With a basis
    "key of 1": ("unit", lambda: ring(Logs, one_basis=lambda R: (1, 0))),
    "product of logarithms": (
        "",
        lambda: ring(Logs, product_on_basis=lambda R, a, b: {(a[0] + b[0], max(a[1], b[1])): 1}),
    ),
    "derivative of the logarithm": ("", lambda: ring(Logs, derivative_on_basis=lambda R, a: {(a[0] - 1, a[1]): a[0]})),
    "integral of 1/x": ("right inverse", lambda: ring(Logs, integral_on_basis=integral_wrong_at_the_pole)),
    "too few constants": ("only the constants", lambda: ring(Plane, claim=CLAIMS)),
    "no field": ("inverses", lambda: ring(Plane, claim=ia.DifferentialRings().Field())),
    "inverse of a key": ("inverse is", lambda: ring(Logs, inverse_on_basis=lambda R, a: {(-a[0], a[1]): 1})),
    "inverse with a factor": ("inverse is", lambda: ring(Logs, inverse_on_basis=lambda R, a: {(-a[0], -a[1]): 2})),
    "inverse one way": (
        "inverse is",
        lambda: ring(Logs, inverse_on_basis=lambda R, a: {(-a[0], 0): 1} if a[0] > 0 == a[1] else None),
    ),
    "inverse denied": ("denied", lambda: ring(Logs, inverse_on_basis=lambda R, a: None)),
    "root rounded": ("root", lambda: ring(Logs, root_on_basis=lambda R, a, n: {(a[0] // n, a[1] // n): 1})),
    "every root square": ("root", lambda: ring(Logs, root_on_basis=lambda R, a, n: Logs.root_on_basis(R, a, 2))),
    "text off by one": ("text", lambda: ring(Logs, _repr_term=lambda R, a: f"x^({a[0] + 1})*l^{a[1]}")),
    "text without log": ("text", lambda: ring(Logs, _repr_term=lambda R, a: f"x^({a[0]})")),
    "generators swapped": ("text", lambda: ring(Logs, gens=lambda R: Logs.gens(R)[::-1])),
    "generators as keys": ("generators", lambda: ring(Logs, gens=lambda R: ((1, 0), (0, 1)))),
    "integers doubled": ("", lambda: ring(Logs, _from_int=lambda R, n: R(2 * n))),
    "seven is eight": ("sums of ones", lambda: ring(Plane, _from_int=lambda R, n: R(n + (n == 7)))),
    "constant term as constant": ("its constant", lambda: elements(Box, _as_constant=lambda f: f.held(0))),
    "fraction upside down": (
        "its fraction",
        lambda: elements(Plane, _as_fraction=lambda f: (1, 2) if f == 1 else None),
    ),
    "value ignores the point": (
        "1 and of x",
        lambda: elements(
            Logs, _value_at_=lambda f, a: sum(c for (_, n), c in f.monomial_coefficients().items() if not n)
        ),
    ),
    "value not multiplicative": (
        "value at a point",
        lambda: elements(Plane, _value_at_=lambda f, a: a * sum(f.monomial_coefficients().values())),
    ),
    # Without a basis
    "negation": ("addition", lambda: boxed("_neg_", lambda f: f)),
    "subtraction": ("addition", lambda: boxed("_sub_", lambda f, g: g.held - f)),
    "division": ("", lambda: boxed("_div_", lambda f, g: f / g.held if g.held.is_constant() else f * g.held)),
    "cubes": ("powers", lambda: boxed("_pow_", lambda f, n: f ** min(n, 2))),
    "inverse": ("inverse is", lambda: boxed("_inverse_", lambda f: 1 / f if f.is_constant() else -1 / f)),
    "right inverse": ("right inverse", lambda: boxed("_right_inverse_", lambda f: f)),
    "root": ("root", lambda: boxed("_root_", lambda f, n: f / n)),
    "rational power": ("rational powers", lambda: boxed("_general_pow_", lambda f, r: f * r)),
    "exp is 1": ("equation of exp", lambda: elements(Box2, _exp_=lambda f: f.parent().one())),
    "exp with a factor": ("exp\\(2f", lambda: boxed("_exp_", lambda f: ia.exp(f) * (2 if f else 1))),
    "log doubled": ("equation of log", lambda: boxed("_log_", lambda f: 2 * ia.log(f))),
    "log shifted": ("period", lambda: elements(Logs, _log_=shifted_logarithm)),
    "sin negated": ("sin and cos", lambda: boxed("_sin_", lambda f: -ia.sin(f))),
    "cos as cosh": ("sin and cos", lambda: boxed("_cos_", ia.cosh)),
    "sin alone, as sinh": ("sin and cos", lambda: only("_sin_", ia.sinh)),
    "sin alone, negated": ("sin and cos", lambda: only("_sin_", lambda f: -ia.sin(f))),
    "cos alone, too quick": ("sin and cos", lambda: only("_cos_", lambda f: ia.cos(2 * f))),
    "cos alone, negated": ("sin and cos", lambda: only("_cos_", lambda f: -ia.cos(f) if f else 1)),
    "root of a long square": ("root", lambda: boxed("_root_", lambda f, n: f if f.coefficient("x^4") else f._root_(n))),
    "cos of 0": ("at 0", lambda: boxed("_cos_", ia.sin)),
    "sinh not halved": ("sinh and cosh", lambda: boxed("_sinh_", lambda f: 2 * ia.sinh(f))),
    "scaling": ("", lambda: boxed("_scaled", lambda f, c: f * c * c)),
    "evaluation elsewhere": ("", lambda: elements(Box, _evaluation_=lambda f: f.held.derivative().evaluation())),
    "equality at 0": ("", lambda: elements(Box, _eq_=lambda f, g: f.held(0) == g.held(0))),
    "zero at 0": ("", lambda: elements(Box, _is_known_zero=lambda f: f.held(0) == 0)),
    "hash by identity": ("hash", lambda: elements(Box, _hash_=lambda f: id(f))),
    "hash of the text": ("two rings hash", lambda: elements(Box, _hash_=lambda f: hash(repr(f)))),
    "text of the derivative": ("text", lambda: elements(Box, _repr_=lambda f: repr(f.held.derivative()))),
    "everything vanishes": ("order of 0", lambda: elements(Box, _vanishes_below=lambda f, n: True)),
    "another functional": (
        "functional that is",
        lambda: ring(Box, _evaluation_functional=lambda R: ia.Functional(lambda f: f.held.derivative()(0))),
    ),
    "coordinates doubled": (
        "coordinates",
        lambda: ring(Box2, _coordinates_=lambda R, fs: (fs, [{i: 2} for i in range(len(fs))], False)),
    ),
    "coordinates missing": ("coordinates", lambda: ring(Box2, _coordinates_=lambda R, fs: (fs, [], False))),
    "each its own member": (
        "coordinates",
        lambda: ring(Box2, _coordinates_=lambda R, fs: (fs, [{i: 1} for i in range(len(fs))], True)),
    ),
    "squares independent": ("coordinates", lambda: ring(Box2, _coordinates_=squares_as_members)),
    # Constants
    "inverse modulo 7": ("inverses", lambda: elements(Seven, _inverse_=lambda c: c**4)),
    "characteristic": ("characteristic", lambda: ring(Seven, characteristic=lambda K: 0)),
    "root modulo 7": ("root", lambda: elements(Seven, _root_=lambda c, n: c * c)),
    "exponent": ("its fraction", lambda: elements(Seven, _as_integer=lambda c: 7 - c.n)),
    # Coercions
    "coercion scales": ("keeps 1", lambda: coercion(lambda R, f: 2 * R(f.monomial_coefficients()))),
    "coercion drops log": (
        "morphism",
        lambda: coercion(lambda R, f: R({k: c for k, c in f.monomial_coefficients().items() if not k[1]})),
    ),
}


@pytest.mark.parametrize(
    "R", [Logs(QQ), Plane(QQ), Box(), Box2(), Seven(), coercion(lambda R, f: R(f.monomial_coefficients()))], ids=str
)
def test_the_rings_pass_without_the_mistakes(R):
    assert ia.TestSuite(R, samples=16).run().undecided == 0


def test_sin_and_cos_pass_each_without_the_other():
    for R in (only("_sin_", ia.sin), only("_cos_", ia.cos)):
        assert ia.TestSuite(R, samples=16).run().undecided == 0


@pytest.mark.parametrize(("law", "make"), MISTAKES.values(), ids=MISTAKES)
def test_a_planted_mistake_is_found(law, make):
    with pytest.raises(AssertionError, match=f'^the (law "[^"]*)?{law}'):
        ia.TestSuite(make(), samples=16).run()


def test_each_hook_has_a_law_or_needs_none():
    holders = (RingHooks, FunctionHooks, CoercionHooks)
    named = {name for holder in holders for law in vars(holder).values() for name in getattr(law, "hooks", ())}
    by_the_category = """_add_ _mul_ _neg_ _sub_ _derivative_ _integral_ _evaluation_ _from_constant _terms _monomial
        one_basis product_on_basis derivative_on_basis integral_on_basis _one_key _embedded_terms"""
    no_mathematics = """some_elements some_basis _advice _bits _sort_key _sorted _latex_ _latex_term _displayed_terms
        _absent_names _why_no_integration _tower _fractions_swell"""
    open_ended = "_element_constructor_ _text_functions _indexed_name evaluation_at"
    not_for_users = """_factors _polynomial_gcd _integer_roots _echelon_form _real_and_imaginary _truncated
        _linear_images _composed_kernels _unpacked _other_value _substituted _numerical _subfield_factors
        _has_short_forms _shortened_ _positive_parameters"""
    exempt = set(f"{by_the_category} {no_mathematics} {open_ended} {not_for_users}".split())
    assert {*hooks_of(ia.BasisRing), *hooks_of(ia.BasisRing.Element)} - exempt == named
