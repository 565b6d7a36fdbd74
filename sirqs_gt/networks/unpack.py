"""A file's bytes, out of whatever gz, bz2, xz, zip or tar holds them."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sirqs_gt.errors import suggest
from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, listed

_SIGNATURES = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zip": re.compile(rb"PK(?:\x03\x04|\x05\x06)"),
    "tar": re.compile(rb"(?s).{257}ustar(?:\x00|  \x00)"),
}
_OTHER_ARCHIVES = (b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a")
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
    compression: str | None


def unpack(path: Path) -> Unpacked:
    """Read the whole file. Compression is recognised by content."""
    data, name = _read(path), path.name
    most = limits.most_unpacked(len(data))
    wrappers: list[str] = []
    while kind := next((k for k, start in _SIGNATURES.items() if start.match(data)), None):
        wrappers.append(kind)
        if len(wrappers) > limits.ARCHIVE_NESTING:
            raise ReadError(
                f"archives are nested deeper than the limit of {limits.ARCHIVE_NESTING}. "
                "Unpack it first."
            )
        try:
            data, name = _unwrap(kind, data, name, most)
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
    if data.startswith(_OTHER_ARCHIVES):
        raise ReadError("zstd, 7z and rar are not opened. Unpack it first, as with 'zstd -d'.")
    return Unpacked(data, name, " in ".join(reversed(wrappers)) or None)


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


def _unwrap(kind: str, data: bytes, name: str, most: int) -> tuple[bytes, str]:
    packed = io.BytesIO(data)
    if kind in _STREAMS:
        inner = re.sub(r"(?i)\.(?:gz|bz2|xz)$", "", name)
        return _read_at_most(_STREAMS[kind](packed), packed, most), inner
    if kind == "zip":
        with zipfile.ZipFile(packed) as zipped:
            member = _only_network([n for n in zipped.namelist() if not n.endswith("/")])
            return _read_at_most(zipped.open(member), packed, most), PurePosixPath(member).name
    with tarfile.open(fileobj=packed, mode="r:") as tarred:
        member = _only_network([entry.name for entry in tarred if entry.isfile()])
        stream: Any = tarred.extractfile(member)
        return _read_at_most(stream, packed, most), PurePosixPath(member).name


def _only_network(members: list[str]) -> str:
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise ReadError("it is a spreadsheet or another office document. Save the table as CSV.")
    networks = [name for name in members if not _NOT_THE_NETWORK.search(name)]
    if len(networks) > 1:
        # A network often comes with a text file of the same name that describes it.
        described = {name.rpartition(".")[0] for name in networks if name.endswith(".gml")}
        networks = [name for name in networks if name.removesuffix(".txt") not in described]
    if len(networks) != 1:
        held = f"holds {listed(networks)}" if networks else "holds no network file"
        raise ReadError(f"the archive {held}. Unpack it, and name the file to read.")
    return networks[0]


def _read_at_most(stream: IO[bytes], packed: IO[bytes], most: int) -> bytes:
    """Unpack, and stop as soon as the part read so far has grown out of proportion."""
    unpacked = io.BytesIO()
    with stream:
        while chunk := stream.read(limits.MIB):
            unpacked.write(chunk)
            limit = min(most, limits.most_unpacked(packed.tell()))
            if unpacked.tell() > limit:
                raise ReadError(
                    f"it unpacks to more than {limit // limits.MIB:,} MiB, the limit for so few "
                    "packed bytes. If you trust it, unpack it first."
                )
    return unpacked.getvalue()
