"""XML as a stream of elements, with line numbers and with no entity expanded or fetched."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from sirqs_gt.networks import limits
from sirqs_gt.networks.messages import ReadError, quoted

_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_WHOLE_NUMBERS = ("int", "integer", "long", "short", "byte", "biginteger")
_FRACTIONS = ("float", "double", "bigdecimal", "long_double")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


@dataclass(slots=True)
class Element:
    """An open element. Its text is complete only when it closes."""

    tag: str  # without a namespace prefix
    attributes: dict[str, str]
    line: int
    parent: Element | None
    pieces: list[str] = field(default_factory=list)
    note: Any = None  # for the reader's own use

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def inside(self, *tags: str) -> Element | None:
        """Return the nearest enclosing element with one of these tags."""
        outer = self.parent
        while outer is not None and outer.tag not in tags:
            outer = outer.parent
        return outer


Handlers = Mapping[str, Callable[[Element], None]]


def parse(data: bytes, root: str, opening: Handlers, closing: Handlers) -> None:
    """Call each tag's handler as its element opens, and as it closes."""
    parser = expat.ParserCreate("utf-8")  # whatever the file declared, it has been decoded
    parser.buffer_text = True
    stack: list[Element] = []
    blank_lines = data[: len(data) - len(data.lstrip())].count(b"\n")

    def line() -> int:
        return parser.CurrentLineNumber + blank_lines

    def start(name: str, attributes: dict[str, str]) -> None:
        element = Element(name.rpartition(":")[2], attributes, line(), stack[-1] if stack else None)
        if not stack and element.tag != root:
            raise ReadError(
                f"the XML starts with {quoted(name)}, not with '{root}'. "
                "Of XML formats, GraphML and GEXF are read.",
                element.line,
            )
        stack.append(element)
        limits.check_nesting(len(stack), element.line)
        if element.tag in opening:
            opening[element.tag](element)

    def end(name: str) -> None:
        element = stack.pop()
        if element.tag in closing:
            closing[element.tag](element)

    def text(piece: str) -> None:
        if stack[-1].tag in closing:
            stack[-1].pieces.append(piece)

    def refuse_entity(name: str, *details: object) -> None:
        raise ReadError(
            f"it uses the XML entity {quoted(name)}. Entities can grow without bound or read "
            "other files, so they are not expanded. Write their text in place.",
            line(),
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data.lstrip(), True)
    except expat.ExpatError as error:
        cause = (
            "the XML ends before its elements close, so the file is cut short."
            if error.code in _ENDS_EARLY
            else f"the XML is malformed: {expat.ErrorString(error.code)}."
        )
        raise ReadError(cause, error.lineno + blank_lines) from None


def typed_value(text: str, kind: str, line: int) -> Any:
    """Return an attribute's text as its declared type, or None if it is blank."""
    kind, word = kind.lower(), text.strip()
    if kind not in (*_WHOLE_NUMBERS, *_FRACTIONS, "boolean", "vector_float"):
        return text
    try:
        if not word:
            return None
        if kind == "boolean":
            return _TRUTHS[word.lower()]
        if kind == "vector_float":
            return [_fraction(part) for part in word.split(",")]
        return (
            int(word)
            if kind in _WHOLE_NUMBERS and word[-1].isdigit() and "." not in word
            else _fraction(word)
        )
    except (KeyError, ValueError, OverflowError):
        raise ReadError(f"{quoted(word)} is not of its declared type, {kind}.", line) from None


def _fraction(word: str) -> float:
    # Some versions of graph-tool write doubles in hexadecimal.
    return float.fromhex(word) if "0x" in word else float(word.replace(",", "."))
