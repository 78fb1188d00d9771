"""The one error that a user is meant to read."""

import difflib
import itertools
import json
import re
import shlex
from collections.abc import Iterable, Sized


class InputError(ValueError):
    """Bad data or settings. The message names the place and the remedy; no traceback is shown."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The nearest choice as a question, or else the choices."""
    known = list(choices)
    if near := difflib.get_close_matches(word, known, n=1):
        return f"Did you mean '{near[0]}'?"
    return f"The choices are {listed(known, 20)}."


def listed(items: Iterable[object], most: int = 5) -> str:
    items = items if isinstance(items, Sized) else list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, itertools.islice(items, most))) + more


def option(name: str, *values: str) -> str:
    """How to set a reading option, both in the config and on the command line."""
    keys = " or ".join(f"`{name}: {value}`" for value in values)
    flag = f"--{name.replace('_', '-')}"
    flags = " or ".join(f"{flag} {value.strip('{}').replace(': ', '=')}" for value in values)
    return f"{keys} on this input (command line: {flags})"


def mapping_option(name: str, pairs: dict[str, str]) -> str:
    """As `option`, for headings and values that may need quotes."""

    def quoted(text: str) -> str:
        return text if re.fullmatch(r"\w[\w .]*", text) else json.dumps(text, ensure_ascii=False)

    keys = ", ".join(f"{quoted(key)}: {quoted(value)}" for key, value in pairs.items())
    flags = " ".join(f"--{name} {shlex.quote(f'{key}={value}')}" for key, value in pairs.items())
    return f"`{name}: {{{keys}}}` on this input (command line: {flags})"
