"""Plugins for SymPy, Sage and matplotlib. Each is imported on first use, by ``idalg.expr.hosts.plugin``."""
