"""TeX's braces and indices, which belong to the spelling and not to the formula."""

from collections.abc import Iterator

from idalg.equations.notation.lexer import CLOSING, OPENING, Token, closing
from idalg.equations.notation.words import known_function


def without_idle_braces(found: list[Token]) -> list[Token]:
    """Programs that write LaTeX put braces round almost anything, as in ``{d{x^2}}`` and ``u{(x)}``."""
    partners: dict[int, int] = {}
    opened, with_signs = [], set()
    for place, token in enumerate(found):
        if token.kind in OPENING:
            opened.append(place)
        elif token.kind in CLOSING and opened:
            partners[opened.pop()] = place
        elif opened and token.kind not in ("name", "letter", "number", "primes", "^", "_"):
            with_signs.add(opened[-1])
        elif opened and known_function(token.spelling) and [t.kind for t in found[place + 1 : place + 2]] != ["^"]:
            with_signs.add(opened[-1])  # the brace ends its argument
    fractions = (place + 1 for place, token in enumerate(found) if token.kind == "frac")
    denominators = {partners.get(numerator, numerator) + 1 for numerator in fractions}
    idle = set()
    for start, end in partners.items():
        before, after = found[start - 1] if start else found[0], found[end + 1 : end + 2]
        is_argument = start in denominators or before.kind in ("frac", "root", "^", "_", "/", "]")
        is_whole = end == start + 2 or partners.get(start + 1) == end - 1
        is_bound = (after and after[0].kind in ("^", "primes", "|") and not is_whole) or known_function(before.spelling)
        if (found[start].kind, found[end].kind) == ("{", "}") and not (is_argument or is_bound or start in with_signs):
            idle |= {start, end}
    return [token for place, token in enumerate(found) if place not in idle]


def with_indices(found: list[Token]) -> Iterator[Token]:
    """A name takes in its index: ``k_{1}`` is ``k_1``. The index of a dotted letter stands after the dots."""
    place = 0
    while place < len(found):
        token = found[place]
        has_dots = place + 1 < len(found) and found[place + 1].by == "."
        mark = place + 1 + has_dots
        is_limit = [before.kind for before in found[max(place - 2, 0) : place]] == ["int", "^"]
        if token.is_name() and not is_limit and mark + 1 < len(found) and found[mark].kind == "_":
            is_braced = found[mark + 1].kind == "{"
            last = closing(found, mark + 1) if is_braced else mark + 1
            index = found[mark + 2 : last] if is_braced else [found[last]]
            spelling = "".join(part.spelling for part in index)
            if spelling.isalnum():
                yield token._replace(spelling=f"{token.spelling}_{spelling}", end=found[last].end)
                yield from found[place + 1 : mark]
                place = last + 1
                continue
        yield token
        place += 1
