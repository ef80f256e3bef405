"""What readers and their tools can rely on: sources, declared hooks, types, and layers with no back doors."""

import ast
import inspect
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest

import idalg as ia
from categories import hooks_of

ROOT = Path(__file__).parent.parent
CLASSES = [value for name in ia.__all__ if inspect.isclass(value := getattr(ia, name))]
BASES = [ia.Element, ia.Parent, ia.DifferentialRing, ia.DifferentialRing.Element, ia.BasisRing]


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_a_public_class_shows_its_source_and_is_stored_by_its_public_name(cls):
    assert re.search(rf"(?m)^class {cls.__name__}\b", inspect.getsource(cls))
    if cls is not ia.Element:  # an element is stored as a call of its parent
        assert pickle.dumps(cls, protocol=0).startswith(f"cidalg\n{cls.__name__}\n".encode())


def test_every_hook_is_documented_and_typed():
    for base in BASES:
        for name, method in hooks_of(base).items():
            assert method.__doc__ and "return" in method.__annotations__, name


def test_every_hook_that_the_manual_names_is_declared():
    rows = [line for line in (ROOT / "doc/own-ring.md").read_text(encoding="utf-8").splitlines() if line[:3] == "| `"]
    named = {name for row in rows for name in re.findall(r"`(\w+)", row.split("|")[1])}
    assert len(named) > 20 and named <= {name for base in BASES for name in hooks_of(base)}


def test_only_the_doors_load_a_plugin():
    callers = set()
    for path in ROOT.glob("idalg/**/*.py"):
        source = path.read_text(encoding="utf-8")
        if "interop" not in path.parts and "plugin(" in source:
            functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
            callers |= {f.name for f in functions if "plugin(" in ast.unparse(f.body)}
    assert callers <= {"to_sympy", "to_holonomic", "to_sage", "plot"} and "to_sympy" in callers


TYPES = {
    "x": "Polynomial",
    "2*R('x^2') + QQ(1, 2)*x": "Polynomial",
    "exp(PowerSeriesRing(QQ).gen()).integral()": "Series",
    "RationalFunctionField(QQ)('1/x').numerator()": "Polynomial",
    "D*Int": "Operator",
    "x*D": "Operator",
    "R.hom(lambda f: f, R)(D)": "Operator",
    "problem.green_operator()": "Operator",
    "problem.green_function()": "GreenFunction",
    "problem.solve()": "Function",
}


def test_a_type_checker_knows_the_results(tmp_path):
    pytest.importorskip("mypy")
    lines = [
        "from idalg import *",
        "R = PolynomialRing(QQ); x = R.gen(); D, Int, E = OperatorRing(R).gens()",
        "problem = BoundaryProblem.from_equations('D(u) = u', 'u(0) = 1')",
        *(f"reveal_type({expression})" for expression in TYPES),
    ]
    (script := tmp_path / "script.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", script]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert re.findall(r'Revealed type is "[\w.]+\.(\w+)"', report) == list(TYPES.values()), report
