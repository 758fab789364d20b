"""Sums of money, which tables often give in thousands or millions."""

import re

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import remark
from windopt.io.tables.columns import Column

_CURRENCY = (
    r"(?:(?:us)?[€$£¥₹]|euros?|eur|usd|gbp|dkk|sek|nok|chf|pln|cad|aud|nzd|cny|rmb|jpy|krw|twd|inr"
    r"|brl|zar|kr|dollars?|pounds?)"
)
_NO_AMOUNT = r"(?<![\d.,])(?<!\d )"  # "20 million" is a sum, and says nothing of the column


def _spellings(names: str, letters: str, digits: str) -> str:
    """Return a pattern for a multiplier as a word, as a letter beside a currency, or in digits."""
    return (
        rf"{_NO_AMOUNT}(?<![a-z])(?:{names}|(?:{letters})\.? ?{_CURRENCY}"
        rf"|{_CURRENCY} ?(?:{letters}))(?![a-z])"
        rf"|(?:\bin |\bof |[x×*(\[] ?|^|\bcosts? )(?:{_CURRENCY} ?)?(?:{digits})(?![\d]|[., ]\d)"
    )


_MULTIPLES = {
    1e3: _spellings(
        rf"thousands?|tausend|tsd|t(?:eur|€|dkk|kr)|{_CURRENCY} ?['’]?000s?|['’]000s?",
        "k",
        r"1[,. ]?000s?|000s|1e\+?0?3|10\^3|10³",
    ),
    1e5: _spellings("lakhs?", "lakh", r"1e\+?0?5|10\^5"),
    1e6: _spellings(
        r"million(?:s|en|er|es)?|miljoen|mio|mln|mill\.|mn",
        "mm?|mill?",
        r"1[,. ]?000[,. ]?000|1e\+?0?6|10\^6|10⁶",
    ),
    1e7: _spellings("crores?", "cr", r"1e\+?0?7|10\^7"),
    1e9: _spellings("billions?|bn|mrd", "b", r"1e\+?0?9|10\^9"),
}
_LETTERS = {"k": 1e3, "m": 1e6, "mm": 1e6, "mil": 1e6, "mill": 1e6}  # alone, beside a heading
_RATE = r"(?:/ ?|\bper )(?:[km]wh?|m|met(?:re|er)|ft|foot|kg|t|tonne|ton)\b"
_PLAIN = rf"{_CURRENCY}|(?:19|20)\d\d|real|nominal|prices?|per|each|in|unit|turbine|wtg?|foundation"


def amounts(column: Column) -> Floats:
    """Return whole units of the currency, by the multiplier in a column's heading or title."""
    own = [text.lower().replace("_", " ") for text in (column.heading, *column.below)]
    titled = [line.lower() for line in column.prose]
    rates = [text for text in own if re.search(_RATE, text)]
    rates += [
        line for line in titled if re.search(rf"\bin [\w ]{{0,12}}{_CURRENCY} ?{_RATE}", line)
    ]
    if rates:
        raise InputError(
            f"{rates[0]!r:.80} is a rate, and not the price of one foundation; multiply it out."
        )
    found = _multiples_in(own)
    for word in " ".join([column.name, *column.spellings]).split():
        if word in _LETTERS:
            found.setdefault(_LETTERS[word], column.heading)
    if not found:
        _note_other_words(column)
    found = _multiples_in(titled) | found
    if len(found) > 1:
        factors = " and of ".join(f"{factor:,.0f}" for factor in found)
        raise InputError(f"It gives {column.heading!r} in units of {factors}; keep one.")
    factor = next(iter(found), 1.0)
    if found:
        remark(f"{column.heading!r} is multiplied by {factor:,.0f}, as {found[factor]!r:.80} says.")
    return column.use("cost").require_numbers() * factor


def _multiples_in(texts: list[str]) -> dict[float, str]:
    return {
        factor: text
        for text in texts
        for factor, pattern in _MULTIPLES.items()
        if re.search(pattern, text)
    }


def _note_other_words(column: Column) -> None:
    for spelling in column.spellings:
        if not all(re.fullmatch(_PLAIN, word) for word in spelling.split()):
            remark(f"{spelling!r} is no known multiplier, so {column.heading!r} is used as it is.")
