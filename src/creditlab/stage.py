"""Runs one job of the workflow. `snakemake -p` prints the command for each, ready to paste."""

import gc
import sys

from creditlab._pipeline.warm_start import hand_over

__all__: list[str] = []

if __name__ == "__main__":
    if (code := hand_over(sys.argv[1:])) is None:
        from creditlab._pipeline.command import run_command

        code = run_command(sys.argv[1:])
    gc.freeze()  # or leaving takes a tenth of a second
    sys.exit(code)
