"""Hyperlogarithms."""
