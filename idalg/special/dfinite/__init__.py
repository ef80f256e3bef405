"""D-finite functions."""
