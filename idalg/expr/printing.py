"""How objects show themselves: ``repr``, ``latex`` and ``unicode``."""

from typing import Any

from categories import Element, as_element, brief, require_shallow
from idalg.expr.abbreviation import abbreviated, displaying, is_displaying
from idalg.expr.hosts import Exportable
from idalg.expr.terms import Labelled, Term, written
from idalg.expr.tokens import VERBATIM
from idalg.expr.typeset import shown_latex, to_latex, to_unicode


def printed_terms(element: Any) -> list[Term]:
    """The terms of an element. One that only has a ``_repr_`` is a single term, bracketed unless it is one word."""
    if hasattr(element, "_printed_terms"):
        return element._printed_terms()
    text = repr(element)
    if text in ("1", "-1"):
        return [Term(int(text))]
    return [Term(factors=(text if text.isalnum() else [Term(factors=(text,))],))]


def _spell_latex(factor: str) -> str:
    return f"{VERBATIM}{factor.latex}{VERBATIM}" if isinstance(factor, Labelled) else factor


class Printable(Exportable, Element):
    """An element that prints from ``_printed_terms()`` if it has that method, and else from its ``_repr_``."""

    __slots__ = ()

    def _repr_(self) -> str:
        return written(self._printed_terms()) if hasattr(self, "_printed_terms") else super()._repr_()

    def _latex_(self) -> str:
        return to_latex(self._shown_text(is_latex=True))

    def _shown_text(self, is_latex: bool) -> str:
        if not hasattr(self, "_printed_terms"):
            return repr(self)
        terms = self._displayed_terms(is_latex) if is_displaying() else self._printed_terms()
        return written(terms, _spell_latex if is_latex else str)

    def _displayed_terms(self, is_latex: bool) -> list[Term]:
        """The terms for a display. A subclass may leave out the middle ones without making them."""
        return printed_terms(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython's plain text, which a notebook stores beside the formula."""
        with displaying():
            printer.text(abbreviated(self._shown_text(is_latex=False), is_latex=False))

    def _repr_latex_(self) -> str:
        return shown_latex(self)


def latex(value: Any) -> str:
    r"""LaTeX for an element, a number, or a list of them.

    >>> print(latex(OperatorRing(LaurentLogRing(QQ))("log(x)/x*D^2")))
    \frac{\log\left(x\right)}{x}\,\partial^{2}
    """
    if isinstance(value, list | tuple) and not hasattr(value, "_latex_"):
        require_shallow(value)
        return rf"\left[{', '.join(map(latex, value))}\right]"
    if hasattr(value, "_latex_"):
        return value._latex_()
    element = as_element(value)
    if element is None:
        raise TypeError(f"there is no LaTeX for the {type(value).__name__} {brief(value)}; pass an element of a ring")
    return element._latex_() if hasattr(element, "_latex_") else to_latex(repr(element))


def unicode(value: Any) -> str:
    """An element in mathematical symbols. The text reads back.

    >>> unicode(OperatorRing(LaurentLogRing(QQ))("x^2*D^2 - Int*x"))
    'x²·∂² − ∫·x'
    """
    require_shallow(value)
    element = as_element(value)
    return to_unicode(repr(value if element is None else element))
