"""The ``idalg`` command."""

import os
import sys
from collections.abc import Callable, Sequence

from categories import IdalgError
from idalg.cli import normal_forms, proving, solving

_SUBCOMMANDS: dict[str, Callable[[Sequence[str]], int | None]] = {"solve": solving.run, "prove": proving.run}


def _run(arguments: Sequence[str]) -> int | None:
    if arguments and arguments[0] in _SUBCOMMANDS:
        return _SUBCOMMANDS[arguments[0]](arguments[1:])
    normal_forms.run(arguments)
    return None


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
    except (IdalgError, ZeroDivisionError, TypeError, ImportError) as error:
        print(f"idalg: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more at exit
        return 141
    return status or 0
