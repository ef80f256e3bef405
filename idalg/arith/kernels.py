"""The composition of polynomial kernels, (K∘M)(x, t) = ∫ K(x, s)·M(s, t) ds from t to x, by four matrix products.

A kernel is a matrix of integers whose entry (j, i) is the coefficient of xⁱ·tʲ.
"""

from functools import lru_cache
from math import lcm

from flint import fmpz, fmpz_mat, fmpz_poly


@lru_cache(maxsize=4)
def _hilbert(rows: int, columns: int) -> tuple[fmpz_mat, int]:
    """The matrix of the 1/(j + k + 1), as integers and their denominator."""
    denominator = lcm(*range(1, rows + columns))
    entries = [denominator // n for n in range(1, rows + columns)]
    return fmpz_mat([entries[j : j + columns] for j in range(rows)]), denominator


def _sheared(matrix: fmpz_mat) -> fmpz_mat:
    """The matrix with row j moved j places to the right."""
    height, width, entries = matrix.nrows(), matrix.ncols(), matrix.entries()
    gap, moved = [fmpz()] * height, []
    for start in range(0, len(entries), width):
        moved += entries[start : start + width]
        moved += gap
    return fmpz_mat(height, width + height - 1, moved[:-height])


def _upper_limit(left: fmpz_mat, right: fmpz_mat, hilbert: fmpz_mat) -> fmpz_mat:
    """The antiderivative of K(x, s)·M(s, t) at s = x, divided by x."""
    return right * _sheared(hilbert * _sheared(left))


def as_kernel(polynomials: list[fmpz_poly]) -> fmpz_mat:
    width = max(map(len, polynomials))
    return fmpz_mat([p.coeffs() + [0] * (width - len(p)) for p in polynomials])


def composed(left: fmpz_mat, right: fmpz_mat) -> tuple[list[fmpz_poly], int]:
    """The coefficients of the powers of t in the composition, and their denominator."""
    hilbert, denominator = _hilbert(right.ncols(), left.nrows())
    upper = _upper_limit(left, right, hilbert)
    lower = _upper_limit(right.transpose(), left.transpose(), hilbert.transpose()).transpose()
    result = [fmpz_poly(), *(-fmpz_poly(row) for row in lower.tolist())]
    for j, row in enumerate(upper.tolist()):
        result[j] += fmpz_poly(row).left_shift(1)
    return result, denominator
