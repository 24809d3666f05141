"""Find fonts for the letters of users' text that Matplotlib's own font lacks."""

import unicodedata
from functools import cache

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_OWN_FONT = "DejaVu Sans"
# From this release on, Matplotlib joins letters and sets them from right to left.
_SHAPES_TEXT = matplotlib.__version_info__ >= (3, 11)


@cache
def _letters_of(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError):
        return frozenset()


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """Installed families that have these letters, and the letters that none has."""
    families = []
    lacking = letters - _letters_of(font_manager.findfont(_OWN_FONT))
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        is_plain = font.style == "normal" and "Last Resort" not in font.name
        if lacking and is_plain and lacking & _letters_of(font.fname):
            families.append(font.name)
            lacking -= _letters_of(font.fname)
    return families, lacking


def choose_fonts(figure: Figure) -> list[str]:
    """Give each text the fonts that it needs. Returns a warning for each that will look wrong."""
    warnings = []
    for text in figure.findobj(Text):
        if (words := text.get_text()).isascii():
            continue
        families, lacking = _fonts_for({letter for letter in words if not letter.isspace()})
        text.set_fontfamily([_OWN_FONT, *families])
        words = words.replace(r"\$", "$")
        if lacking:
            warnings.append(
                f'no installed font has all the letters of "{words}", so the figure shows boxes; '
                "install one that has, such as a Noto font, and delete Matplotlib's font cache"
            )
        elif not _SHAPES_TEXT and any(map(_needs_shaping, words)):
            warnings.append(
                f'the figure sets "{words}" letter by letter; upgrade Matplotlib to 3.11'
            )
    return list(dict.fromkeys(warnings))


def _needs_shaping(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL") or unicodedata.category(letter) == "Mc"
