"""Terms of operators as they are shown: with cosines and sines inside their words, not complex exponentials."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from idalg.operators.element import OperatorTerm


def real_form(terms: list[OperatorTerm]) -> list[OperatorTerm]:
    """The terms of a normal form with conjugate exponentials in g and in h combined, if that is no longer."""
    for place in ("g", "h"):
        splits = [(term.g if place == "g" else term.h)._real_and_imaginary() for term in terms]
        if not any(splits):
            continue
        ring = terms[0].f.parent()
        summands = []
        for term, split in zip(terms, splits, strict=True):
            word = term._replace(f=ring.one())
            if split is None:
                summands.append((word, term.f))
                continue
            u, v, z = split  # the letter is u + z·v
            for part, f in ((u, term.f), (v, term.f * z)):
                summands.append((word._replace(g=part) if place == "g" else word._replace(h=part), f))
        real = [word._replace(f=f) for word, f in ring._sums(summands).items() if not f._is_known_zero()]
        terms = real if len(real) <= len(terms) else terms
    return terms
