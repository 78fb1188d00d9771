"""The arguments of one job of the workflow. `snakemake -p` prints them, ready to paste."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from creditlab._base.errors import InputError
from creditlab._base.ledger import Ledger
from creditlab._pipeline.job import run_job
from creditlab._pipeline.logs import logged

# JupyterLab brings this, and jsonschema then spends two seconds on it, for checks that no job uses.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def _setting(text: str) -> tuple[str, Any]:
    key, _, value = text.partition("=")
    try:
        return key, json.loads(Path(value[1:]).read_bytes() if value.startswith("@") else value)
    except (OSError, ValueError):
        raise InputError(f"--set takes KEY=JSON or KEY=@FILE, not {text}.") from None


def run_command(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="python -m creditlab.stage", description=__doc__)
    parser.add_argument("script", help="such as equity/kmv.py")
    parser.add_argument("--set", nargs="*", default=[], metavar="KEY=JSON")
    parser.add_argument("--shard", type=int)
    parser.add_argument("--input", type=Path, nargs="*", default=[])
    parser.add_argument("--output", type=Path, nargs="+", required=True)
    parser.add_argument("--log", type=Path, required=True)
    given = parser.parse_args(arguments)

    def work(ledger: Ledger) -> None:
        print(given.script, *given.set)
        settings = dict(map(_setting, given.set))
        run_job(given.script, settings, given.input, given.output, given.shard, ledger)

    return logged(work, given.log, given.output)
