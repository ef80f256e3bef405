"""Balls that print the digits that were asked for."""

from flint import acb, arb


class RealBall(arb):
    """An ``arb`` that shows so many ``digits``, where FLINT shows those of its global precision."""

    digits = 15

    def __repr__(self) -> str:
        return self.str(self.digits)

    __str__ = __repr__


class ComplexBall(acb):
    """The same for an ``acb``."""

    digits = 15

    def __repr__(self) -> str:
        return self.str(self.digits)

    __str__ = __repr__


def showing(ball: arb | acb, digits: int) -> arb | acb:
    shown = RealBall(ball) if isinstance(ball, arb) else ComplexBall(ball)
    shown.digits = digits
    return shown
