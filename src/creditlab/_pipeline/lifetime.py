"""One run per folder, and no job that outlives its run."""

import functools
import os
import sys
import threading
import time
from pathlib import Path

from creditlab._base.errors import InputError
from creditlab._pipeline import warm_start

LOCK = Path(".snakemake/creditlab.lock")
_RUN = "CREDITLAB_RUN"
_TICK = 0.05


def hold_folder() -> None:
    """Until this process ends, however it ends. Snakemake's own lock would outlast a kill."""
    _held(LOCK.absolute())


@functools.cache
def _held(path: Path) -> object:
    import filelock

    path.parent.mkdir(exist_ok=True)
    lock = filelock.FileLock(path, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            "another run is at work in this folder. Wait for it, or stop it."
        ) from None
    except NotImplementedError:
        print("This file system has no locks. Start no second run in this folder.", file=sys.stderr)
    return lock


def lead_jobs() -> None:
    """The jobs that this process starts will end with it."""
    os.environ[_RUN] = str(os.getpid())
    os.environ.pop(warm_start.ADDRESS, None)  # of a run that started this one
    # Otherwise glibc hands each large array back to the system, which costs a job a tenth more.
    for name in ("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"):
        os.environ.setdefault(name, str(32 << 20))


def end_with_the_run() -> None:
    """An orphan would go on writing files that the next run is writing too."""
    if not (leader := os.environ.pop(_RUN, "")):
        return  # pasted into a shell

    import psutil

    def watch() -> None:
        try:
            run = psutil.Process(int(leader))
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_TICK)
        except psutil.NoSuchProcess:
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
