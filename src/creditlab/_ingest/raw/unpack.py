"""The files inside a zip or gzip archive."""

import contextlib
import gzip
import logging
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from creditlab._base.errors import InputError

MAX_FILE_BYTES = 64 << 30
# Beyond this size, a file that unpacks to this many times its own is no table.
SUSPECT_BYTES, SUSPECT_RATIO = 1 << 28, 200
_CHUNK, _BYTES_BETWEEN_NEWS = 1 << 22, 1 << 28


@dataclass(frozen=True)
class Member:
    """`label` names it in messages, `name` is its own, and `path` is where its bytes are now."""

    label: str
    name: str
    path: Path
    has_company: bool = False

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem


def members(path: Path) -> Iterator[Member]:
    """The file itself, or each that it packs. One is on disk until the next is asked for."""
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_FILE_BYTES >> 30} GiB. Split it.")
    room = min(MAX_FILE_BYTES, max(SUSPECT_BYTES, SUSPECT_RATIO * size))
    if start.startswith(b"\x1f\x8b"):
        with gzip.open(path) as packed, _unpacked(path, packed, room) as copy:  # type: ignore[arg-type]
            yield Member(str(path), path.name.removesuffix(".gz"), copy)
    elif start == b"PK\x03\x04" and not _is_workbook(path):
        yield from _zipped(path, room)
    else:
        yield Member(str(path), path.name, path)


def _is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(n.startswith("xl/") or n == "content.xml" for n in archive.namelist())
    except zipfile.BadZipFile:
        return path.suffix.lower() != ".zip"


def _zipped(path: Path, room: int) -> Iterator[Member]:
    with _plain_errors(path):
        archive = zipfile.ZipFile(path)
    with archive:
        entries = [
            entry
            for entry in archive.infolist()
            if not entry.is_dir() and not PurePosixPath(entry.filename).name.startswith((".", "~$"))
        ]
        if sum(entry.file_size for entry in entries) > room:
            raise _too_large(path, room)
        for entry in entries:
            name = _name_of(entry)
            with _plain_errors(path):
                packed = archive.open(entry)
            with packed, _unpacked(path, packed, room) as copy:
                yield Member(f"{path}/{name}", name, copy, len(entries) > 1)


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 and do not say so."""
    with contextlib.suppress(UnicodeError):
        return entry.filename.encode("cp437").decode()
    return entry.filename


@contextlib.contextmanager
def _unpacked(path: Path, packed: IO[bytes], room: int) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with (copy := Path(folder, "table")).open("wb") as file, _plain_errors(path):
            while chunk := packed.read(_CHUNK):
                if file.tell() + len(chunk) > room:
                    raise _too_large(path, room)
                file.write(chunk)
                if file.tell() % _BYTES_BETWEEN_NEWS < len(chunk):
                    logging.getLogger("creditlab").info(
                        f"unpacked {file.tell() >> 20:,} MiB of {path}"
                    )
        yield copy


def _too_large(path: Path, room: int) -> InputError:
    return InputError(
        f"{path} unpacks to more than the limit of {room >> 20:,} MiB. Unpack it yourself, and"
        " split it if need be."
    )


@contextlib.contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError) as error:
        is_locked = "password" in str(error)
        cause = "it has a password" if is_locked else error
        remedy = "Unpack it yourself" if isinstance(error, RuntimeError) else "Download it again"
        raise InputError(f"{path} cannot be unpacked ({cause}). {remedy}.") from None
