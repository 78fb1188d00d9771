"""Using a second core. NumPy and Arrow let other threads run while they work."""

import contextvars
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Item = TypeVar("_Item")


def one_ahead(items: Iterator[_Item]) -> Iterator[_Item]:
    """The same items. A thread makes the next while the caller uses this one."""
    boxed = ([item] for item in items)  # so that None marks the end
    box = next(boxed, None)
    with ThreadPoolExecutor(1) as helper:
        while box:
            coming = helper.submit(contextvars.copy_context().run, lambda: next(boxed, None))
            yield box.pop()
            box = coming.result()
