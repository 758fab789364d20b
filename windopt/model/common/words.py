"""Wording that several descriptions share."""


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 house" and "1,200 houses"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
