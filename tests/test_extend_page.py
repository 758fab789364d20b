"""The edits that the manual's page on extending describes work, in a copy of the package."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

PAGE = (ROOT / "docs/how-to/extend.md").read_text("utf-8")
# The last path that the page has named, and each block of code in turn.
STEP = re.compile(
    r"(?:Save\s+this\s+as|[Cc]hange)\s+`(windopt/[^`]+)`|^```(python|diff)\n(.*?)^```$", re.M | re.S
)
USE = """
import math, pathlib
import numpy as np
import windopt as wo

assert pathlib.Path(wo.__file__).is_relative_to(pathlib.Path.cwd())
pathlib.Path("wind.csv").write_text("direction,speed,probability\\n270,8,1\\n")
pathlib.Path("s.yaml").write_text(
    "turbine: v80\\nwind: wind.csv\\nwake: {model: frandsen, alpha: 0.5}\\nturbines: 4\\n"
    "site: {boundary: {circle: {radius: 900}}, min_spacing: 3D, substation: [0, 0], "
    "road_width: 0.1D}\\n"
)
scenario = wo.load_scenario("s.yaml")
assert "Roads are 8 m wide." in str(scenario)

root = math.sqrt(1 - 0.806)
area = (1 + root) / (2 * root) + 0.5 * 7
speed_ms = 8 * (1 - (1 - math.sqrt(1 - 2 * 0.806 / area)) / 2)
pair = scenario.evaluate([(-160, 0), (400, 0)])
assert np.allclose(pair.turbine_power_kw, scenario.turbine.power_at([8, speed_ms]))
assert np.allclose([pair.haul_km, pair.cable_m_per_mw], [0.56, 560e3 / pair.power_kw])
wo.plots.plot_wakes(pair, 270)

quickly = {"generations": 2, "population": 4, "seed": 1}
found = wo.optimize(scenario, at_most={"haul": 1.1}, out="run", **quickly).best()
assert found.efficiency > 0.999 and np.hypot(*found.xy.T).sum() <= 1100
assert wo.load_result("run").scenario.site.road_width_m == 8
found = wo.optimize(scenario, objectives="cable_use", **quickly).layouts[0]
assert found.cable_m_per_mw < 1.1 * 720 / (4 * 0.696)  # a row across the wind has 720 m
"""


def follow_the_page(folder):
    """Make the page's edits, and return the files that they touch."""
    touched = {}
    path = None
    for named, language, text in STEP.findall(PAGE.partition("## Change windopt itself")[2]):
        if named:
            path = touched[named] = folder / named
        elif language == "python":
            path.write_text(text, "utf-8")
        else:
            lines = text.splitlines(keepends=True)
            before = "".join(line[1:] for line in lines if line[0] != "+")
            after = "".join(line[1:] for line in lines if line[0] != "-")
            source = path.read_text("utf-8")
            assert source.count(before) == 1, before
            path.write_text(source.replace(before, after), "utf-8")
    return list(touched)


@pytest.mark.slow
def test_the_page_adds_a_wake_two_metrics_and_a_key(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "windopt", tmp_path / "windopt", ignore=ignore)
    assert len(follow_the_page(tmp_path)) == 2 + 1 + 4 + 1
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "MPLBACKEND": "Agg"}
    done = subprocess.run(
        [sys.executable, "-c", USE], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
