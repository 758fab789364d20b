import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import windopt as wo
from windopt.cli import main


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_list(cli):
    assert {"mosetti-a", "wagner-1000", "pollini-3000"} < set(cli("list").stdout.split())


def test_evaluate_scores_an_infeasible_layout(cli, tmp_path):
    (tmp_path / "two.csv").write_text("x,y\n100,100\n200,100\n")
    done = cli("evaluate mosetti-a two.csv --json")
    figures = json.loads(done.stdout)
    assert done.exit_code == 0
    assert figures["power_kw"] == pytest.approx(1036.8)
    assert (figures["feasible"], len(figures["violations"])) == (False, 1)
    assert {"n_turbines", "aep_gwh", "efficiency", "cost", "cost_per_power"} < set(figures)
    assert "too close" in cli("evaluate mosetti-a two.csv").stdout


def test_optimize_shows_progress_and_leaves_a_new_folder_each_time(cli, tmp_path):
    for folder in "mosetti-b", "mosetti-b-2":
        done = cli("optimize mosetti-b --turbines 5:8 --generations 2")
        assert "100%" in done.stderr
        files = {path.name for path in (tmp_path / "runs" / folder).iterdir()}
        assert files >= {"front.csv", "layouts", "run.json", "front.png", "layout.png"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("optimize moseti-b", "Did you mean mosetti-b"),
        ("optimize mosetti-b --algorithm nsga", "Did you mean nsga2"),
        ("optimize mosetti-b --algorithm ga", "one objective"),
        ("optimize mosetti-b --encoding continuous", "needs one turbine count"),
        ("optimize mosetti-b --encoding gird", "Did you mean grid"),
        ("optimize mosetti-b --seconds nan", "seconds must be a positive number"),
        ("optimize mosetti-b --seconds 1 --generations 1", "one budget"),
        ("optimize mosetti-b --turbines 3-5", "20:40"),
        ("optimize wagner-10 --algorithm tda --objectives cable_length", "only raises power"),
        ("optimize iea37-16 --turbines 900", "do not fit"),
        ("evaluate mosetti-a missing.csv", "missing.csv: There is no such file"),
        ("evaluate mosetti-a nan.csv", "nan.csv: In row 3, 'y' is 'nan'"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(cli, tmp_path, line, message):
    (tmp_path / "nan.csv").write_text("x,y\n1,2\n3,nan\n")
    done = cli(line)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr
    assert not (tmp_path / "runs").exists()


def test_help_imports_no_numerical_library():
    code = "import sys, windopt.cli; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_a_second_process_compiles_nothing(tmp_path):
    wo.optimize("iea37-16", generations=2, seed=1, out=tmp_path / "first")
    command = [sys.executable, "-m", "windopt", "optimize", "iea37-16", "--generations", "2"]
    command += ["--seed", "1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "compiling" not in done.stderr
