"""Equations as people write them, from a text to plain trees. The rules are in doc/notation.md."""
