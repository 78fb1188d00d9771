"""The process that imports each job's script once, and forks for each job. See `warm_start`."""

import contextlib
import gc
import importlib
import json
import os
import select
import shutil
import signal
import socket
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any, NoReturn

from creditlab._pipeline.command import run_command
from creditlab._pipeline.digests import code_behind
from creditlab._pipeline.job import script_function
from creditlab._pipeline.warm_start import STARTED, STREAMS

# These are slow to import, and run when a core is free. So they are imported during a long job.
_ENDS_OF_A_RUN = ["pipeline/notebook.py", "report/export.py", "report/index.py"]
_FOR_ANY_STUDY = ["pandas", "pyarrow.parquet", "pyarrow.pandas_compat"]
_IDLE = 2  # seconds without a new job


def _serve(listener: socket.socket) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that ended forks need no waiting for
    gc.disable()
    with contextlib.suppress(Exception):  # a job will meet any fault, and report it
        for library in _FOR_ANY_STUDY:  # while Snakemake is still planning
            importlib.import_module(library)
    ahead = list(_ENDS_OF_A_RUN)
    while sys.stdin not in (ready := select.select([sys.stdin, listener], [], [], _IDLE)[0]):
        if not ready:
            with contextlib.suppress(Exception):  # its job will meet the fault, and report it
                if ahead:
                    script_function(ahead.pop(0))
            continue
        with listener.accept()[0] as command:
            streams = socket.recv_fds(command, 1, len(STREAMS))[1]
            if request := _prepared(command):
                gc.freeze()
                if os.fork() == 0:
                    listener.close()
                    _be_the_job(command, streams, **request)
        for stream in streams:
            os.close(stream)
    shutil.rmtree(Path(listener.getsockname()).parent)
    os._exit(0)


def _prepared(command: socket.socket) -> dict[str, Any] | None:
    """On any fault the command does the work itself, and reports the fault as usual."""
    with contextlib.suppress(Exception), command.makefile("rb") as lines:
        request: dict[str, Any] = json.loads(lines.readline())
        code_behind(script := request["arguments"][0])  # first, so a later edit reruns the job
        script_function(script)
        return request
    return None


def _be_the_job(
    command: socket.socket,
    streams: list[int],
    arguments: list[str],
    folder: str,
    variables: dict[str, str],
) -> NoReturn:
    for stream, number in zip(streams, STREAMS, strict=True):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    tempfile.tempdir = None  # Snakemake may give each job its own
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    gc.enable()

    def end_with_the_command() -> None:
        with contextlib.suppress(OSError):
            command.recv(1)
        os._exit(1)

    code = 1
    try:
        command.sendall(STARTED)
        threading.Thread(target=end_with_the_command, daemon=True).start()
        code = run_command(arguments)
        gc.collect()  # a failed reader's temporary files go with it
    finally:
        with contextlib.suppress(OSError):
            command.sendall(bytes([code]))
        os._exit(code)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
