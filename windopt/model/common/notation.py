"""How a scenario file may write a value, for the `read` of a key. Other values pass unchanged."""

import re
from typing import Any

from windopt.errors import InputError
from windopt.model.common.checks import number


def length(name: str, value: Any, diameter_m: float | None) -> Any:
    """Read "320 m" as 320, and "4D" as four rotor diameters in metres."""
    if not isinstance(value, str):
        return value
    found = re.fullmatch(r"(\d+(?:\.\d*|,\d{1,2})?)\s*([dm])", value.strip().lower())
    if not found:
        return number(f"{name} (metres, or diameters as in 4D)", value, zero=True)
    amount = float(found[1].replace(",", "."))
    if found[2] == "m":
        return amount
    if diameter_m is None:
        raise InputError(
            f"{name} is {value!r}, but only a scenario knows the rotor's diameter. Give metres, "
            "or give the key to the scenario's `replace`."
        )
    return diameter_m * amount


def percent(name: str, value: Any, diameter_m: float | None) -> Any:
    """Read "6%" as 0.06."""
    found = isinstance(value, str) and re.fullmatch(r"\s*(\d+(?:\.\d*)?)\s*%\s*", value)
    return float(found[1]) / 100 if found else value


def degrees(name: str, value: Any, diameter_m: float | None) -> Any:
    """Read "240°" as 240."""
    return value.strip().removesuffix("°") if isinstance(value, str) else value


def decibels(name: str, value: Any, diameter_m: float | None) -> Any:
    """Read "105 dB(A)" as 105."""
    if not isinstance(value, str):
        return value
    return re.sub(r"(?i)\s*db ?\(?a?\)?\s*$", "", value).replace(",", ".")


def whole_range(name: str, value: Any, diameter_m: float | None) -> Any:
    """Read "40:80" and "40-80" as (40, 80)."""
    found = isinstance(value, str) and re.fullmatch(r"\s*(\d+)\s*[:-]\s*(\d+)\s*", value)
    return (int(found[1]), int(found[2])) if found else value
