"""Find installed fonts for names in any script."""

import warnings
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.patheffects import Normal
from matplotlib.text import Text

from neac_qap.report.plot_files import FontWarning

_OTHER_REGIONS = {"HK", "HC", "KR", "SC", "TC", "CN", "TW"}
_REMEDY = (
    "no installed font has all the characters of the names, so some are drawn as boxes;"
    " install one that has, such as Noto Sans CJK for Japanese"
)


def find_fonts(artist: Artist) -> None:
    """Let each text fall back on installed fonts for what its own lacks. Warn if none has it."""
    lacking = False
    for text in artist.findobj(Text):
        own = font_manager.findfont(text.get_fontproperties())
        missing = {c for c in text.get_text() if not (c.isascii() or c.isspace() or _has(own, c))}
        families = {_family_with(character) for character in missing}
        if families:
            text.set_fontfamily([*text.get_fontfamily(), *sorted(filter(None, families))])
            # matplotlib cannot embed every such font, in EPS above all, so outlines are drawn.
            text.set_path_effects([*text.get_path_effects()] or [Normal()])
        lacking |= None in families
    if lacking:
        warnings.warn(_REMEDY, FontWarning, stacklevel=1)


@cache
def _family_with(character: str) -> str | None:
    # A "last resort" font has a placeholder for every character.
    fonts = (font for font in _installed() if "last" not in font.name.casefold())
    return next((font.name for font in fonts if _has(font.fname, character)), None)


@cache
def _installed() -> list[font_manager.FontEntry]:
    """Return the installed upright fonts, with the plain sans-serif faces first.

    Of the regional faces of one design, which differ in the forms of their kanji, Japan's is first.
    The system is searched again, since matplotlib's list lacks any installed after it first ran.
    """
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            manager.addfont(path)
    plain = (font for font in manager.ttflist if font.style == "normal")

    def preference(font: font_manager.FontEntry) -> tuple[object, ...]:
        is_of_elsewhere = bool(_OTHER_REGIONS & set(font.name.split()))
        return font.weight != 400, "Sans" not in font.name, is_of_elsewhere, font.name

    return sorted(plain, key=preference)


def _has(path: str, character: str) -> bool:
    with suppress(OSError, RuntimeError):
        return bool(font_manager.get_font(path).get_char_index(ord(character)))
    return False
