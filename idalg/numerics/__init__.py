"""Certified values: the loop that raises the precision, the ball value of an expression, and quadrature."""
