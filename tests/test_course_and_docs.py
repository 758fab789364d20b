import re
import shutil

import pytest

import windopt as wo
from notebooks.refresh import executed
from tests.support import ROOT

PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if "```python" in page.read_text("utf-8")
]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    outputs = [output for cell in executed(path).cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "image/png" in path.read_text(encoding="utf-8")
    assert path.stat().st_size < 400_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_code_in_a_page_runs(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "problems", tmp_path / "problems")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "page"}
    for code in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        exec(code, names)
    assert names["wo"] is wo


def test_the_api_page_names_every_export():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    exports = [
        name for module in (wo, wo.algorithms, wo.operators, wo.plots) for name in module.__all__
    ]
    assert [name for name in exports if not re.search(rf"`{name}\b", page)] == []
