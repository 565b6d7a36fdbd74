"""Fonts for labels in scripts that the style's own font lacks."""

from __future__ import annotations

from functools import cache

from sirqs_gt.common.text import printable
from sirqs_gt.drawing.style import FONT


def in_fonts(words: str) -> tuple[str, list[str]]:
    """Return words as they can be shown, and the style's font with any others that they need.

    A character that no installed font has is spelt as its code, so that labels still differ.
    """
    words = printable(words)
    if words.isascii():
        return words, [FONT]
    families = [_family_with(character) for character in words]
    shown = (c if family else ascii(c)[1:-1] for c, family in zip(words, families, strict=True))
    return "".join(shown), list(dict.fromkeys([FONT, *filter(None, families)]))


@cache
def _family_with(character: str) -> str | None:
    from matplotlib.font_manager import fontManager

    upright = [font for font in fontManager.ttflist if font.style == "normal"]
    for font in sorted(upright, key=lambda font: (font.name != FONT, font.name, font.fname)):
        if ord(character) in _characters(font.fname) and "Last Resort" not in font.name:
            return str(font.name)
    return None


@cache
def _characters(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # Removed since matplotlib listed it.
        return frozenset()
