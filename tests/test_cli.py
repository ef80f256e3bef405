import subprocess
import sys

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
        (["D^2", "--latex", "--ring", "LaurentLogRing"], r"\partial^{2}", ""),
    ],
)
def test_results(arguments, output, note, capsys):
    assert main(arguments) == 0
    printed = capsys.readouterr()
    assert printed.out == output + "\n"
    assert note in printed.err and bool(note) == bool(printed.err)


@pytest.mark.parametrize("text", ["Int*(", "1/0", "9^9^9^9", "", "[x]", "1/(1 + x)"])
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
        (["u' = u^2", "u(0) = 1"], 1, "nonlinear"),
    ],
)
def test_solve(arguments, status, shown, capsys):
    assert main(["solve", *arguments]) == status
    assert shown in capsys.readouterr()[status]


@pytest.mark.parametrize(
    ("arguments", "advice", "options", "shown"),
    [
        (["D*sin(x)"], "ClosedFormField()", ["--constants", "ClosedFormField()"], "sin(x)*D + cos(x)"),
        (["D*k*x"], "does not know", ["--constants", "ClosedFormField('k')"], "k*x*D + k"),
        (["D", "--apply", "exp(x^2)"], "series", ["--ring", "series"], "2*x*exp(x^2)"),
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
