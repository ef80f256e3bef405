"""Differential extensions: fractions in generators whose derivatives are such fractions again.

A ring derives its generators from ``Generator`` and its rules from ``Extension``. Equal fractions stand for equal
functions. The converse depends on the generators, so each ring has its own zero test.
"""
