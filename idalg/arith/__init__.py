"""What needs no parent: guards around FLINT, linear algebra, factoring, fractions, words and shuffles."""
