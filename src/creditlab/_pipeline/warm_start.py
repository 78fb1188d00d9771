"""Sparing each job its imports, which take longer than most jobs' work.

A local run on Linux keeps one process, `warm_parent`, that has made them. A job's command hands its
arguments to a fork of that process and waits. If there is none, the command does the work itself.
"""

import json
import os
import signal
import socket
import sys

ADDRESS = "CREDITLAB_WARM_PARENT"
STARTED = b"+"
STREAMS = [0, 1, 2]
_INTERRUPTED, _KILLED = 130, 137
# These count only when a process starts. Snakemake gives a job the same threads. Fresh memory is
# dear, so NumPy and Arrow share one heap, which is kept and has large pages.
_AT_START = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}
_AT_START |= {"MALLOC_ARENA_MAX": "1", "MALLOC_TRIM_THRESHOLD_": str(1 << 30)}
_AT_START |= {"ARROW_DEFAULT_MEMORY_POOL": "system", "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
_parents: list[object] = []


def offer() -> None:
    """Start the parent, for the jobs that this process will start. It ends with this process."""
    import subprocess
    import tempfile

    if sys.platform != "linux":  # elsewhere a fork is absent, or unsafe once NumPy is loaded
        return
    folder = tempfile.mkdtemp(prefix="creditlab-")  # only this user can enter it
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address := f"{folder}/jobs")
        except OSError:  # the path is too long, or its file system has no sockets
            os.rmdir(folder)  # noqa: PTH106
            return
        listener.listen(socket.SOMAXCONN)
        module, number = "creditlab._pipeline.warm_parent", listener.fileno()
        parent = subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(number)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[number],
            env=os.environ | _AT_START,
        )
    _parents.append(parent)  # it ends when its standard input closes
    os.environ[ADDRESS] = address


def hand_over(arguments: list[str]) -> int | None:
    """The job's exit code, or None if no fork took it."""
    if not (address := os.environ.pop(ADDRESS, "")):
        return None
    request = {"arguments": arguments, "folder": os.getcwd(), "variables": dict(os.environ)}  # noqa: PTH109
    with socket.socket(socket.AF_UNIX) as fork:
        try:
            fork.connect(address)
            socket.send_fds(fork, [b" "], STREAMS)
            fork.sendall(json.dumps(request).encode() + b"\n")
            if fork.recv(1) != STARTED:
                return None
        except OSError:
            return None
        except KeyboardInterrupt:
            return _INTERRUPTED
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the fork too, which tidies up
        if code := fork.recv(1):
            return code[0]
    print(f"The job {arguments[0]} was killed, perhaps for lack of memory.", file=sys.stderr)
    return _KILLED
