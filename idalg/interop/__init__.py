"""Plugins for SymPy, Sage and matplotlib. Each is imported on first use, by ``idalg.expr.hosts.plugin``."""

import idalg._deferred  # noqa: F401  (a plugin may make objects of any kind)
