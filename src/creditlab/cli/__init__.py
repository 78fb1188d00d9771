"""The `creditlab` command."""

import gc
import sys

import typer

from creditlab import __version__
from creditlab._base.errors import InputError
from creditlab.cli import _project, _provenance, _quick, _read

__all__ = ["main"]

_app = typer.Typer(
    help=f"Reproducible credit-risk research (version {__version__}).",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (_project, _provenance, _read, _quick):
    _app.add_typer(_module.commands)


def main() -> None:
    try:
        _app()
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"Error: {place}{error.strerror or error}.")
    finally:
        gc.freeze()  # or leaving takes up to a second after a run
