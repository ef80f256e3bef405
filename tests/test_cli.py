import subprocess
import sys
from itertools import product

import pytest

from idalg.cli import main


@pytest.mark.parametrize(
    ("arguments", "output", "note"),
    [
        (["Int*x*D"], "x - Int - E*x", "LaurentLogRing"),
        (["-x*D", "--apply", "-x^2"], "2*x^2", "LaurentLogRing"),
        (["--apply", "exp(x)", "Int"], "-1 + exp(x)", "ExponentialPolynomialRing"),
        (["Int*x*D", "--ring", "polynomial"], "x - Int", ""),
        (["Int(exp(x))", "--ring=exponential-constant-term"], "exp(x)", ""),
        (["D^3*x^4", "--constants", "GF(3)"], "x^4*D^3", "GF(3)"),
        (["D*cos(x)"], "cos(x)*D - sin(x)", "ClosedFormField()"),
        (["D*k*x"], "k*x*D + k", "parameters: k"),
        (["D", "--apply", "1/(1 + x)"], "-1/(x + 1)^2", "RationalFunctionField"),
        (["D", "--apply", "erf(x)"], "2*exp(-x^2)/sqrt(pi)", "SmoothFunctionRing()"),
        (["D^2", "--latex", "--ring", "LaurentLogRing"], r"\partial^{2}", ""),
    ],
)
def test_results(arguments, output, note, capsys):
    assert main(arguments) == 0
    printed = capsys.readouterr()
    assert printed.out == output + "\n"
    assert note in printed.err and bool(note) == bool(printed.err)


@pytest.mark.parametrize("text", ["Int*(", "1/0", "9^9^9^9", "", "[x]", "t*D", "i*D", "xD"])
def test_refusals(text, capsys):
    assert main([text]) == 1
    assert capsys.readouterr().err.startswith("idalg: ")


def run(*arguments, stdin):
    return subprocess.run([sys.executable, *arguments], input=stdin, capture_output=True, check=True).stdout.decode()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_standard_input(encoding):
    assert run("-m", "idalg", "-", stdin="∂·x\r\n".encode(encoding)) == "x*D + 1\n"


def test_the_session_has_the_names():
    without_ipython = "import sys; sys.modules['IPython'] = None; from idalg.cli import main; main([])"
    assert "x*D + 1" in run("-c", without_ipython, stdin=b"D*x\n")


def test_a_shadowed_framework_is_named(tmp_path):
    (tmp_path / "categories.py").write_text("")
    code = f"import sys; sys.path.insert(0, {str(tmp_path)!r})\ntry: import idalg\nexcept ImportError as e: print(e)"
    assert "shadowed" in run("-c", code, stdin=b"")


@pytest.mark.parametrize(
    ("arguments", "status", "shown"),
    [
        (["-u'' = 2", "u(0) = 0", "u(1) = 0"], 0, "-x^2 + x\n"),
        (["u' = 2*x", "--latex", "u(0) = 0"], 0, "x^{2}\n"),
        (["u' = 0", "u(0) + u(1) = 0", "--green"], 0, "-1/2  if 0 <= t <= 1, x < t"),
        (["u' = 0", "u(0) + u(1) = 0", "--green", "--latex"], 0, r"0 \le t \le 1"),
        (["u'' = 2"], 0, "C2"),
        (["--at", "-1", "1/3", "y' = 3, y(0) = 0", "--digits", "3"], 0, "y(-1) = -3.00\ny(1/3) = 1.00\n"),
        (["s' = r*s, s(0) = 1", "--variable", "r", "--unknowns", "s"], 0, "exp(1/2*r^2)"),
        (["u' = 0, u(0) + u(1) = 0", "--green", "--at", "0.5,0.75"], 0, "g(0.5, 0.75) = -0.5000"),
        (["u' = 0, u(0) + u(1) = 0", "--green", "--at", "0.5"], 1, "pairs"),
        (["u' = k, u(0) = 0", "--set", "k=1,k=2"], 1, "one value for each"),
        (["missing.txt"], 1, "cannot read missing.txt"),
        (["u' = u^2", "u(0) = 1"], 1, "nonlinear"),
    ],
)
def test_solve(arguments, status, shown, capsys):
    assert main(["solve", *arguments]) == status
    assert shown in capsys.readouterr()[status]


@pytest.mark.parametrize(
    ("arguments", "advice", "options", "shown"),
    [
        (["D*k*x", "--constants", "QQ"], "does not know", ["--constants", "ClosedFormField('k')"], "k*x*D + k"),
        (["D", "--apply", "exp(x^2)", "--ring", "exp"], "--ring", ["--ring", "series"], "2*x*exp(x^2)"),
        (["solve", "u'' = 0, u(0) = 0"], "--general", ["--general"], "C1*x"),
        (["D*t"], "--variable t", ["--variable", "t"], "t*D + 1"),
        (["D*f(x)"], "--functions", ["--functions", "f"], "f(x)*D + f'(x)"),
        (["solve", "u' = k", "--at", "2"], "--set C1=1,k=1", ["--set", "C1=1,k=1"], "u(2) = 3.0"),
        (["Int(x)", "--constants", "GF(2)"], "HurwitzPolynomialRing", ["--ring", "HurwitzPolynomialRing"], "x_2"),
        (
            ["solve", "u' = 0", "u(0) = u(1) = 0", "--green"],
            "exceptional_space",
            ["--exceptional-space", "1"],
            "-x + 1",
        ),
    ],
)
def test_advice_can_be_followed(arguments, advice, options, shown, capsys):
    assert main(arguments) == 1
    assert advice in capsys.readouterr().err
    assert main([*arguments, *options]) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "cp1252"])
def test_a_file_as_any_editor_saves_it(encoding, tmp_path, capsys):
    lines = ["# Café", "y’ = 3x² + k", "", "y(0) = 0", ""]
    for mark, end in product(["", "\ufeff"] if encoding != "cp1252" else [""], ["\n", "\r\n", "\r"]):
        (path := tmp_path / "problem").write_bytes((mark + end.join(lines)).encode(encoding))
        assert main(["solve", str(path)]) == 0
        printed = capsys.readouterr()
        assert printed.out == "x^3 + k*x\n" and "parameters: k" in printed.err
        assert ("cp1252" in printed.err) == (encoding == "cp1252")


def test_other_bytes(tmp_path, capsys):
    (path := tmp_path / "problem").write_bytes("u' = π, u(0) = 0".encode("cp1253"))
    assert main(["solve", str(path), "--encoding", "cp1253"]) == 0
    assert capsys.readouterr().out == "pi*x\n"
    path.write_bytes(b"PK\3\4\0\0\0\0\0")
    assert main(["solve", str(path)]) == 1
    assert "not plain text" in capsys.readouterr().err


def test_a_picture(tmp_path, capsys):
    arguments = ["solve", "u'' = 1, u(0) = u(L) = 0", "--set", "L=2", "--plot"]
    assert main([*arguments, str(tmp_path / "u.svg")]) == 0
    assert "<!-- 2.00 -->" in (tmp_path / "u.svg").read_text()  # the last tick
    assert main([*arguments, str(tmp_path / "u.txt")]) == 1
    assert "png" in capsys.readouterr().err
