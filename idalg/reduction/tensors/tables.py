"""The reduction systems of the paper's appendix, in the notation in which users write their own."""

from categories import DomainError, brief
from idalg.reduction.tensors.system import ReductionSystem

_DIFF = "1 -> eps; f@g -> f*g; D@f -> f@D + D(f);"
_CALCULUS = "D@Int -> eps; Int@D -> eps - E"
_CONSEQUENCES = """
    E@Int -> 0
    Int@f@D -> f - E@f - Int@D(f)
    Int@f@Int -> Int(f)@Int - E@Int(f)@Int - Int@Int(f)
    Int@Int -> Int(1)@Int - E@Int(1)@Int - Int@Int(1)
"""
# For the functionals φ and ψ, which are both E where there is no other.
_DEFINING = """
    D@f@{phi} -> D(f)@{phi}
    Int@f@{phi} -> Int(f)@{phi}
    {phi}@f@{psi} -> {phi}(f)*{psi}
"""
_FUNCTIONALS = """
    D@{phi} -> 0
    Int@f@{phi} -> Int(f)@{phi}
    Int@{phi} -> Int(1)@{phi}
    {phi}@f@{psi} -> {phi}(f)*{psi}
    {phi}@{psi} -> {phi}(1)*{psi}
"""
_PHI, _PHIM = {"Phi": "E, Phi~"}, {"Phi": "E, Phim, Phi~", "Phim": "Phim~"}
# The rules beyond those of Diff, and the families of functionals.
_SYSTEMS = {
    "Diff": ("", {}),
    "IDO-defining": (_CALCULUS + _DEFINING, {}),
    "IDO": (_CALCULUS + _FUNCTIONALS + _CONSEQUENCES, {}),
    "IDOPhi-defining": (_CALCULUS + _DEFINING, _PHI),
    "IDOPhi": (_CALCULUS + _FUNCTIONALS + _CONSEQUENCES, _PHI),
    "IDOPhi-multiplicative": (_CALCULUS + _FUNCTIONALS + _CONSEQUENCES + "phim@f -> phim(f)*phim", _PHIM),
}


def reduction_system(name: str) -> ReductionSystem:
    """A system of the paper: Diff, IDO-defining, IDO, IDOPhi-defining, IDOPhi or IDOPhi-multiplicative.

    >>> reduction_system("IDOPhi").check_confluence()
    confluent: all 54 ambiguities resolve (47 overlaps, 7 inclusions)
    >>> reduction_system("IDO-defining").complete() == reduction_system("IDO")
    True
    """
    if not isinstance(name, str) or name not in _SYSTEMS:
        raise DomainError(f"there is no reduction system {brief(name)}; choose one of {', '.join(_SYSTEMS)}")
    rules, families = _SYSTEMS[name]
    if not families:
        return ReductionSystem(_DIFF + rules.format(phi="E", psi="E"), "Int > D > E > R" if rules else "D > R")
    rules, multiplicative = _DIFF + rules.format(phi="phi", psi="phi2"), families.keys() & {"Phim"}
    return ReductionSystem(rules, "Int > D > Phi > R", functionals=families, multiplicative=multiplicative)
