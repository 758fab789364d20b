"""The end of the report: what was assumed, how the search was run, and all notes."""

from typing import Any

from windopt.model.summary.facts import model_facts
from windopt.model.wakes.formula import FormulaWake
from windopt.plots.front import caption
from windopt.runs.direction_check import direction_warning
from windopt.runs.front import Front
from windopt.runs.report.decision import joined, limit_words

_ENCODINGS = {
    "grid": "on a grid of candidate positions",
    "continuous": "at free positions",
    "variable": "at free positions",
    "lattice": "in regular rows",
}


def sections(result: Front) -> list[tuple[str, list[str]]]:
    """Return headings with their sentences."""
    scenario = result.scenario
    facts = model_facts(scenario)
    parts = ("Turbine", "Wind", "Site", "Cables", "Noise", "Coordinates", "Wake", "Cost")
    notes = [entry.brief for entry in scenario.journal if entry.is_note] + result.notes
    found = {part: facts.get(part, []) for part in parts} | {
        "Limits": [f"{caption(rule)}: {limit_words(rule)}." for rule in result.constraints],
        "Not modelled": _not_modelled(result),
        "Search": _search(result),
        "Direction check": [_direction_check(result.direction_check)],
        "Files": [entry.brief for entry in scenario.journal if not entry.is_note],
        "Notes": list(dict.fromkeys(notes)),
    }
    return [(heading, sentences) for heading, sentences in found.items() if sentences]


def _not_modelled(result: Front) -> list[str]:
    scenario = result.scenario
    found = []
    if isinstance(scenario.wake, FormulaWake):
        turbulence = "" if scenario.wake.needs_turbulence else "turbulence and "
        ground = (
            "The wind follows the map, but wakes run straight and level, whatever the terrain."
            if scenario.wind_map
            else "The ground is taken as flat, with the same wind everywhere."
        )
        found.append(
            f"{ground} The wake model leaves out {turbulence}the farm's blockage of the wind."
        )
    if len(scenario.fixed):
        found.append(
            "The wakes of existing (fixed) turbines count, but their own energy and costs do not. "
            "They are of the same type as the new ones, unless it says otherwise above."
        )
    if scenario.cables:
        found.append(
            "The cable network is a cheap one, but perhaps not the cheapest. Its electrical "
            "losses, its way up each tower and the substation's own limits are left out."
        )
    elif "cable_length" in result.rows[0]:
        found.append(
            "Cables are the shortest straight links that join everything. They have no "
            "capacity, and may cross exclusions."
        )
    return found


def _search(result: Front) -> list[str]:
    settings: dict[str, Any] = result.settings
    counts = " to ".join(f"{count:,}" for count in dict.fromkeys(settings["turbines"]))
    counts += " turbine" if counts == "1" else " turbines"
    method = f"the method “{settings['algorithm']}”" if settings.get("algorithm") else "pymoo"
    given = [
        f"a budget of {limit:,.10g} {kind[:-1] if limit == 1 else kind}"
        for kind, limit in settings.get("budget", {}).items()
    ]
    if settings.get("population"):
        given.append(f"a population of {settings['population']:,}")
    if settings.get("seed") is not None:
        given.append(f"the random seed {settings['seed']}")
    opening = f"windopt placed {counts} {_ENCODINGS[settings['encoding']]}, with {method}."
    if given:
        opening += f" It had {joined(given)}."
    return [
        opening,
        *(f"It started from {name}." for name in settings.get("start", ())),
        f"It scored {result.evaluations:,} layouts and moves in {result.seconds:,.1f} seconds. "
        "No such search can prove that there is no better layout.",
    ]


def _direction_check(check: dict[str, float]) -> str:
    verdict = "So part of its gain is not real." if direction_warning(check) else "That is fine."
    return (
        "A search can hide turbines between the wind directions that it is given. So the "
        f"{check['n_turbines']}-turbine layout was scored again on finer ones. After wakes it "
        f"yields {check['aep_fine_gwh']:,.2f} GWh there, against {check['aep_gwh']:,.2f} GWh on "
        f"the directions of the search. {verdict}"
    )
