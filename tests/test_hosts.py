"""Shared folders, read-only installs and narrow code pages."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import windopt as wo

QUICK = {"algorithm": "nsga2", "population": 4, "generations": 2, "seed": 1}


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_a_folder_in_use_is_refused_to_other_runs(tmp_path):
    earlier, errors = wo.optimize("mosetti-a", **QUICK), []
    rivals = [
        lambda: wo.optimize("mosetti-b", out=tmp_path, **QUICK),
        lambda: wo.optimize("mosetti-b", out=tmp_path, overwrite=True, **QUICK),
        lambda: wo.resume(tmp_path),
        lambda: earlier.save(tmp_path, overwrite=True),
        lambda: wo.compare("mosetti-b", "random", seeds=1, evaluations=2, out=tmp_path),
    ]

    def meanwhile(algorithm):
        with ThreadPoolExecutor(1) as other:
            errors.extend(str(other.submit(rival).exception()) for rival in rivals)

    result = wo.optimize("mosetti-c", out=tmp_path, callback=meanwhile, **QUICK)
    assert len(errors) == 10
    assert all("Another run is writing" in error for error in errors)
    assert wo.load_result(tmp_path).front.equals(result.front)


def test_what_a_killed_run_left_goes_with_the_next(tmp_path):
    (tmp_path / ".abc.draft/layouts").mkdir(parents=True)
    for name in ".checkpoint.pickle.draft", ".lock.draft":
        (tmp_path / name).touch()
    wo.optimize("mosetti-a", out=tmp_path, **QUICK)
    assert list(tmp_path.glob(".*")) == []


@pytest.mark.parametrize("has_temp", [True, False])
def test_kernels_work_where_numba_can_cache_nothing(tmp_path, has_temp):
    code = f"""
import tempfile, numba.core.caching as caching
kind = getattr(caching, "CacheImpl", None) or caching._CacheImpl
kind._locator_classes = kind._locator_classes[:1]  # only a folder that is named
tempfile.tempdir = {str(tmp_path if has_temp else tmp_path / "none")!r}
import numpy as np
from windopt.engine.geometry.spacing import Spacing, too_close
print(too_close(3.0, 4.0, Spacing(6.0)))
"""
    done = python("-c", code, NUMBA_CACHE_DIR="")
    assert done.stdout.split() == [b"True"], done.stderr
    assert any(tmp_path.rglob("*.nbi")) == has_temp
    assert (b"NUMBA_CACHE_DIR" in done.stderr) != has_temp


def test_output_in_a_windows_code_page(tmp_path):
    (tmp_path / "s.yaml").write_text(
        "name: Żarnowiec 风场\nturbine: v80\nwind: w.csv\nwake: jensen\n"
        "site: {boundary: {circle: {radius: 900}}, min_spacing: 3D}\n",
        encoding="utf-8",
    )
    (tmp_path / "w.csv").write_text("wd,ws,f\n270,8,1\n")
    done = python("-m", "windopt", "check", tmp_path / "s.yaml", PYTHONIOENCODING="cp1252")
    assert (done.returncode, b"arnowiec" in done.stdout) == (0, True)
