"""Fonts for names that matplotlib's own cannot show, such as Chinese, Japanese and Korean ones.

Only the texts that need another font get one, so the user's rcParams stay as they are.
"""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, lru_cache
from weakref import WeakSet

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.font_manager import FontEntry, FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from windopt.errors import note

PLACEHOLDERS = "Last Resort"  # a font of matplotlib 3.11 and later, with a box for every character
REGULAR = 400  # a font's usual weight
PLAIN_WORDS = ("sans", "gothic", "hei")  # in the names of fonts without serifs, like matplotlib's
_noted_figures: WeakSet[object] = WeakSet()
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def legible(ax: Axes) -> Axes:
    """Give the title, labels and legend of some axes the fonts that they need, and return those."""
    legend = ax.get_legend()
    texts = [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    if legend is not None:
        texts += legend.get_texts()
    for text in texts:
        words = text.get_text()
        if not words.isascii() and not _fit_font(text):
            _note_once(ax, words)
    return ax


@contextmanager
def one_font_note() -> Iterator[None]:
    """Let all figures that are drawn within share one note on missing fonts."""
    token = _notes.set([])
    try:
        yield
    finally:
        _notes.reset(token)


def _note_once(ax: Axes, words: str) -> None:
    given = _notes.get()
    if not given and ax.figure not in _noted_figures:
        note(
            f"No installed font has all the characters of {words.splitlines()[0]!r}, so pictures "
            "cannot show them. Install one that has, such as Noto Sans CJK for Chinese, Japanese "
            "and Korean."
        )
    _noted_figures.add(ax.figure)
    if given is not None:
        given.append(words)


def _fit_font(text: Text) -> bool:
    """Add fonts to a text's own until they have all its characters. Return whether they do."""
    missing = _lacked_by_own_fonts(text)
    families = list(text.get_fontfamily())
    while missing:
        font = _best_font(missing)
        if font is None:
            break
        families.append(_family_for(font, text))
        missing -= _found_in(font.fname, missing)
    if missing:
        boxes = [font for font in fontManager.ttflist if font.name.startswith(PLACEHOLDERS)]
        if boxes:  # matplotlib does not warn of these if they are asked for
            families.append(_family_for(boxes[0], text))
        else:
            text.set_text(text.get_text().translate(dict.fromkeys(map(ord, missing), "?")))
    text.set_fontfamily(families)
    return not missing


def _lacked_by_own_fonts(text: Text) -> frozenset[str]:
    missing = frozenset(c for c in text.get_text() if unicodedata.category(c) != "Cc")
    paths = []
    for family in text.get_fontfamily():
        properties: FontProperties = text.get_fontproperties().copy()
        properties.set_family(family)
        with suppress(ValueError):  # the user has named a font that is not installed
            paths.append(fontManager.findfont(properties, fallback_to_default=False))
    if not paths:
        text.set_fontfamily(fontManager.defaultFamily["ttf"])  # as matplotlib would
        paths.append(fontManager.findfont(text.get_fontproperties()))
    for path in paths:
        missing -= _found_in(path, missing)
    return missing


def _best_font(characters: frozenset[str]) -> FontEntry | None:
    """Return the font that has most of some characters: if possible a plain and regular one."""
    add_new_fonts()

    def rank(font: FontEntry) -> tuple[int, bool, bool, int, str]:
        weight = font_manager.weight_dict.get(str(font.weight), font.weight)
        has_serifs = not any(word in font.name.lower() for word in PLAIN_WORDS)
        found = len(_found_in(font.fname, characters))
        return -found, font.style != "normal", has_serifs, abs(int(weight) - REGULAR), font.name

    fonts = [
        font
        for font in fontManager.ttflist
        if PLACEHOLDERS not in font.name and _found_in(font.fname, characters)
        if not getattr(font, "index", 0)  # of the fonts in one file, only the first was looked at
    ]
    return min(fonts, key=rank, default=None)


def _family_for(font: FontEntry, text: Text) -> str:
    """Return a family that holds just this font, at the text's weight.

    Under the font's own name, matplotlib might take another file, or warn that the weight differs.
    """
    weight = text.get_fontweight()
    alias = replace(font, name=f"{font.name} (fallback)", weight=weight)
    if alias not in fontManager.ttflist:
        fontManager.ttflist.append(alias)
    return alias.name


@lru_cache(maxsize=2**14)
def _found_in(path: str, characters: frozenset[str]) -> frozenset[str]:
    """Return those of some characters that a font has."""
    try:
        font = FT2Font(str(path))
    except (OSError, RuntimeError):  # it was removed, or is damaged
        return frozenset()
    return frozenset(c for c in characters if font.get_char_index(ord(c)))


@cache
def add_new_fonts() -> None:
    """Tell matplotlib of the fonts that were installed after it made its list of them."""
    known = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(Exception):  # as matplotlib does for a font that it cannot use
            fontManager.addfont(path)
