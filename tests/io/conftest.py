import json
import warnings

import numpy as np
import pytest
import yaml

import windopt as wo

SQUARE = [[0, 0], [2000, 0], [2000, 2000], [0, 2000]]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input.csv"):
        text = content if isinstance(content, str | bytes) else json.dumps(content)
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return save


@pytest.fixture
def load(saved):
    """Load a scenario of V80s on a square, with some files and some keys changed."""

    def load(files=None, site=None, **keys):
        for name, content in (files or {}).items():
            saved(content, name)
        saved("direction,speed,probability\n270,9,0.6\n0,9,0.4\n", "rose.csv")
        site = {"boundary": SQUARE, "min_spacing": "4D"} | (site or {})
        usual = {"turbine": "v80", "wind": {"file": "rose.csv"}, "wake": {"model": "jensen"}}
        text = yaml.safe_dump(usual | {"site": site, "turbines": 12} | keys)
        return wo.load_scenario(saved(text, "farm.yaml"))

    return load


@pytest.fixture
def lone(load):
    """Return one V80's power in the wind of a file, and the notes on it as one text."""

    def lone(content, name="wind.csv", hub=70, site=None, **keys):
        files, turbine = (
            {} if content is None else {name: content},
            {"name": "v80", "hub_height": hub},
        )
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            scenario = load(files, site, wind={"file": name} | keys, turbine=turbine)
        return scenario.evaluate([(0, 0)]).power_kw, " ".join(str(note.message) for note in notes)

    return lone


@pytest.fixture
def v80_kw():
    """Return the V80's mean power at some speeds."""
    turbine = wo.read_turbine("v80")

    def mean(speeds, weights=None):
        power = np.interp(speeds, turbine.speeds_ms, turbine.power_kw, left=0, right=0)
        return pytest.approx(np.average(power, weights=weights))

    return mean


@pytest.fixture
def noted():
    """Call a function, and return its result and the notes that it gave as one text."""

    def noted(function, *arguments, **keywords):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            result = function(*arguments, **keywords)
        return result, " ".join(str(one.message) for one in notes if one.category is wo.Note)

    return noted
