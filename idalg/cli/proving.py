"""``idalg prove``."""

from collections.abc import Sequence

from categories import split_names
from idalg import QQ, GenericRing, prove
from idalg.cli.options import RINGS, command, protected, ring_name, show
from idalg.expr.tokens import tokens


def run(arguments: Sequence[str]) -> int:
    parser = command(
        "idalg prove",
        "Prove an identity in every integro-differential ring. Each name in it is a symbol.\n"
        "The exit status is 0 if it is proved, 3 if it is refuted and 4 if neither.",
        """example: idalg prove "(D + a)*z*Int*w = 1" "D(z) = -a*z" "z*w = 1" """,
    )
    parser.add_argument("claim", metavar="CLAIM")
    parser.add_argument("relations", nargs="*", default=[], metavar="RELATION")
    parser.add_argument("--constants", default="", metavar="NAMES", help="the names that are constants")
    parser.add_argument("--commutative", action="store_true", help="assume that the symbols commute")
    parser.add_argument("--multiplicative", action="store_true", help="assume that E is multiplicative")
    parser.add_argument("--ring", type=ring_name, help="prove it in this concrete ring over QQ instead")
    options = parser.parse_intermixed_args(protected(arguments))
    if options.ring and (options.relations or options.constants):
        parser.error("a concrete ring takes no relations and no constants")
    texts = (side for text in (options.claim, *options.relations) for side in text.split("="))
    names = {name for text in texts for kind, name, _ in tokens(text, ()) if kind in ("NAME", "CALLEE")}
    if options.ring:
        ring = RINGS[options.ring](QQ)
    else:
        symbols = sorted(names - {"D", "Int", "E", *split_names(options.constants)})
        ring = GenericRing(symbols, options.constants, options.relations, options.commutative, options.multiplicative)
    proof = prove(ring, options.claim.strip())
    show(proof, options)
    return {"proved": 0, "refuted": 3, "unknown": 4}[proof.status]
