"""SymPy in both directions. Expression trees are walked; no text is ever evaluated or sympified."""

from idalg.interop.sympy.equations import given_formula, read_equations
from idalg.interop.sympy.exporting import exported, exported_holonomic
from idalg.interop.sympy.importing import imported, operand
from idalg.interop.sympy.symbols import generator_name

__all__ = ["read_equations", "exported", "given_formula", "exported_holonomic", "imported", "generator_name", "operand"]
