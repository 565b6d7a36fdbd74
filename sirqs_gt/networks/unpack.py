"""A file's bytes, out of whatever gz, bz2, xz, zstd, zip or tar holds them."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sirqs_gt.errors import suggest
from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, listed
from sirqs_gt.networks.workbook import plain_workbook

_SIGNATURES = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[P-_]\x2a\x4d\x18"),
    "zip": re.compile(rb"PK(?:\x03\x04|\x05\x06)"),
    "tar": re.compile(rb"(?s).{257}ustar(?:\x00|  \x00)"),
}
BINARY_FORMATS = {"gt": b"\xe2\x9b\xbe gt", "mat": b"MATLAB "}
_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!\x1a")
_STREAMS: dict[str, Any] = {"gzip": gzip.open, "bz2": bz2.open, "xz": lzma.open}
# What publishers and desktops put in an archive beside the network.
_NOT_THE_NETWORK = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/.*|\.[^/]*|thumbs\.db|(?:readme|licen[cs]e|citation)[^/]*"
    r"|(?:meta|ent)\.[^/]*|[^/]*\.(?:html?|md|pdf|png|jpe?g|bib))$"
)
_DAMAGE = (OSError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


@dataclass
class Unpacked:
    """The innermost file."""

    data: bytes
    name: str
    compression: str | None = None
    vertices: bytes | None = None  # the archive's nodes.csv, if `data` is its edges.csv
    is_workbook: bool = False


def unpack(path: Path) -> Unpacked:
    """Read the whole file. Compression is recognised by content."""
    file = Unpacked(_read(path), path.name)
    packed_bytes = len(file.data)
    wrappers: list[str] = []
    while not file.is_workbook and (kind := _kind(file.data)):
        wrappers.append(kind)
        if len(wrappers) > limits.ARCHIVE_NESTING:
            raise ReadError(
                f"archives are nested deeper than the limit of {limits.ARCHIVE_NESTING}. "
                "Unpack it first."
            )
        try:
            file = _unwrap(kind, file, packed_bytes)
        except ReadError:
            raise
        except EOFError:
            raise ReadError(f"the {kind} file is cut short. Download or copy it again.") from None
        except RuntimeError as error:  # zipfile's word for a password or an unknown method
            raise ReadError(f"the archive cannot be opened ({error}). Unpack it first.") from None
        except _DAMAGE as error:
            raise ReadError(
                f"the {kind} file is cut short or damaged ({error}). Download or copy it again."
            ) from None
    if file.data.startswith(_OTHER_ARCHIVES):
        raise ReadError("7z and rar are not opened. Unpack it first.")
    if file.is_workbook:
        wrappers[-1] = "xlsx"
    elif not file.data.startswith(tuple(BINARY_FORMATS.values())):
        for text in filter(None, (file.data, file.vertices)):
            limits.check_parts(text, packed_bytes)
    file.compression = " in ".join(reversed(wrappers)) or None
    return file


def _kind(data: bytes) -> str | None:
    return next((kind for kind, start in _SIGNATURES.items() if start.match(data)), None)


def _read(path: Path) -> bytes:
    try:
        if path.is_dir() or path.is_char_device() or path.is_block_device():
            raise ReadError(f"it is a {'folder' if path.is_dir() else 'device'}. Name a file.")
        return path.read_bytes()
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob("*")]
        raise ReadError(f"there is no such file.{suggest(path.name, beside)}") from None
    except OSError as error:
        raise ReadError(f"it cannot be read: {error.strerror}.") from None


def _unwrap(kind: str, file: Unpacked, packed_bytes: int) -> Unpacked:
    packed, most = io.BytesIO(file.data), limits.most_unpacked(packed_bytes)
    if kind == "tar":
        with tarfile.open(fileobj=packed, mode="r:") as tarred:
            members = [entry.name for entry in tarred if entry.isfile()]
            return _from_archive(
                members, lambda name: _joined(_chunks(tarred.extractfile(name)), packed, most)
            )
    if kind == "zip":
        with zipfile.ZipFile(packed) as zipped:
            members = [name for name in zipped.namelist() if not name.endswith("/")]
            if "xl/workbook.xml" in members:
                return Unpacked(plain_workbook(zipped, packed_bytes), file.name, is_workbook=True)
            return _from_archive(
                members, lambda name: _joined(_chunks(zipped.open(name)), packed, most)
            )
    chunks = _zstd_chunks(packed) if kind == "zstd" else _chunks(_STREAMS[kind](packed))
    return Unpacked(
        _joined(chunks, packed, most), re.sub(r"(?i)\.(?:gz|bz2|xz|zstd?)$", "", file.name)
    )


def _from_archive(members: list[str], read: Callable[[str], bytes]) -> Unpacked:
    """Return the one network, which may be Netzschleuder's pair of tables."""
    files = [name for name in members if not _NOT_THE_NETWORK.search(name)]
    paths = {PurePosixPath(name).name.lower(): name for name in files}
    if len(paths) == len(files) and set(paths) - {"gprops.csv"} == {"edges.csv", "nodes.csv"}:
        return Unpacked(read(paths["edges.csv"]), "edges.csv", vertices=read(paths["nodes.csv"]))
    member = _only_network(files)
    return Unpacked(read(member), PurePosixPath(member).name)


def _only_network(networks: list[str]) -> str:
    if "[Content_Types].xml" in networks or "mimetype" in networks:
        raise ReadError("of office documents, only .xlsx is read. Save the table as CSV or .xlsx.")
    if len(networks) > 1:
        # A network often comes with a text file of the same name that describes it.
        described = {name.rpartition(".")[0] for name in networks if name.endswith(".gml")}
        networks = [name for name in networks if name.removesuffix(".txt") not in described]
    if len(networks) != 1:
        held = f"holds {listed(networks)}" if networks else "holds no network file"
        raise ReadError(f"the archive {held}. Unpack it, and name the file to read.")
    return networks[0]


def _chunks(stream: Any) -> Iterator[bytes]:
    with stream:
        yield from iter(lambda: stream.read(limits.MIB), b"")


def _zstd_chunks(packed: IO[bytes]) -> Iterator[bytes]:
    """Unpack frame by frame, since zstandard's stream takes a file cut short for a whole one."""
    import zstandard

    unpacker, frame, rest = zstandard.ZstdDecompressor(max_window_size=2**31), None, b""
    try:
        while piece := rest or packed.read(1024):  # which can grow to 32 MiB at most
            frame = frame or unpacker.decompressobj()
            yield frame.decompress(piece)
            frame, rest = (None, frame.unused_data) if frame.eof else (frame, b"")
    except zstandard.ZstdError as error:
        if "memory" in str(error):
            raise ReadError(
                "it was packed with a window that needs more memory than is free. Unpack it first, "
                "with 'zstd -d --long=31'."
            ) from None
        raise ValueError(error) from None
    if frame:
        raise EOFError


def _joined(chunks: Iterable[bytes], packed: IO[bytes], most: int) -> bytes:
    """Unpack, and stop as soon as the part read so far has grown out of proportion."""
    unpacked = io.BytesIO()
    for chunk in chunks:
        unpacked.write(chunk)
        limits.check_unpacked(unpacked.tell(), min(most, limits.most_unpacked(packed.tell())))
    return unpacked.getvalue()
