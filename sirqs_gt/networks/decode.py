"""Text in any encoding, turned into UTF-8 in this one place."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from sirqs_gt.networks.messages import ReadError, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]+)""")
_NOT_WESTERN = re.compile(
    rb"[\x81-\x84\x86-\x89\x8b\x8d\x8f\x90\x9d]"  # undefined in cp1252, or never in a name
    rb"|[a-z][\x8a\x8c\x8e\x9f]"  # a capital within a word
    rb"|[\x80-\xff]{3}"  # a word in another script
    rb"|[\xc2-\xc5][\x80-\xbf]"  # UTF-8, with a bad byte elsewhere
)
_ASK = "Name the encoding with --encoding, such as cp1252, cp1251, mac_roman or shift_jis."


@dataclass
class Text:
    """A text file as UTF-8, with no byte-order mark."""

    data: bytes
    encoding: str
    notice: str | None = None  # what to tell the user if the encoding is a guess


def decode(data: bytes, encoding: str | None) -> Text:
    """Decode by the option, else by what the file marks or declares, else as UTF-8 or Western."""
    stated = encoding or _stated_encoding(data)
    notice = None
    if stated is None and data.isascii():
        stated = "utf-8"
    else:
        try:
            text = data.decode(stated or "utf-8")
        except UnicodeDecodeError as error:
            if stated or b"\0" in data or _NOT_WESTERN.search(data):
                raise _undecodable(data, stated, error.start) from None
            stated, text = "cp1252", data.decode("cp1252")
            word = _word_at(data, error.start).decode("cp1252")
            notice = (
                f"the text is not UTF-8 and was read as cp1252, which gives {quoted(word)} on line "
                f"{line_at(data, error.start)} (if that is wrong, set --encoding)"
            )
        except (LookupError, UnicodeError):
            raise ReadError(f"the encoding {quoted(stated)} cannot be used. {_ASK}") from None
        # Files that were joined carry a mark at the start of each part.
        data = text.lstrip("\ufeff").replace("\n\ufeff", "\n").encode("utf-8", "replace")
    if b"\0" in data:
        raise _undecodable(data, stated, data.index(b"\0"))
    return Text(data.removesuffix(b"\x1a"), stated or "utf-8", notice)  # DOS's end of file


def line_at(data: bytes | str, offset: int) -> int:
    """Return the number of the line that holds this offset, whatever the line ends."""
    before = data[:offset] if isinstance(data, bytes) else data[:offset].encode()
    return before.count(b"\n") + before.count(b"\r") - before.count(b"\r\n") + 1


def _stated_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    named = declared[1].decode().lower() if declared else None
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    return None if named is None or named.startswith(("utf-16", "utf-32")) else named


def _word_at(data: bytes, offset: int) -> bytes:
    before = re.split(rb'[\s,;"<>]', data[max(0, offset - 30) : offset])[-1]
    return before + re.split(rb'[\s,;"<>]', data[offset : offset + 30])[0]


def _undecodable(data: bytes, encoding: str | None, offset: int) -> ReadError:
    if b"\0" in data and not (encoding or "").lower().startswith(("utf-16", "utf-32")):
        return ReadError(
            "it holds zero bytes, so it is damaged or in a binary format that is not read here. "
            "Save it as CSV or GraphML; if it is text, name its encoding with --encoding.",
            line_at(data, data.index(b"\0")),
        )
    before = data[:offset].decode(encoding or "utf-8", "replace")
    return ReadError(
        f"the text is not {encoding or 'UTF-8'}, or is cut short. {_ASK}",
        line_at(before, len(before)),
    )
