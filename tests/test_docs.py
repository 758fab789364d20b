"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import windopt as wo
from tests.support import ROOT
from windopt.cli import main

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# A fenced block, and the file that the sentence before it may tell the reader to save it as.
BLOCK = re.compile(r"(?:Save\s+this\s+as\s+`([^`]+)`:\s+)?^```(\w+)\n(.*?)^```$", re.M | re.S)
# These follow a command's own options, and so replace them.
QUICKLY = {
    "optimize": ["--evaluations", "300", "--quiet"],
    "compare": ["--evaluations", "20", "--population", "10", "--seeds", "1", "--workers", "1"],
}


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.M | re.S)


def run_command(line):
    """Run one of the manual's commands at a small budget, and return what it prints."""
    words = shlex.split(re.sub(r"--seconds \d+", "", line), comments=True)[1:]
    words += QUICKLY.get(words[0], [])
    if words[:2] == ["optimize", "problems/onshore"]:  # whose noise limit takes some finding
        words += ["--evaluations", "30000", "--seed", "1"]
    done = CliRunner().invoke(main, words, catch_exceptions=False)
    assert done.exit_code == 0, f"{line}\n{done.output}"
    return done.output


def follow(page):
    """Do what a page says, in order. Return what its commands print."""
    names, printed = {"__name__": "page"}, []
    for file, language, text in blocks(page):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            lines = re.findall(r"^windopt .*", text, re.M)
            printed += [run_command(line) for line in lines if "--scheduler" not in line]
    return "\n".join(printed)


@pytest.fixture
def _in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "problems", tmp_path / "problems")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("_in_a_clone")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p) and p.stem != "tutorial"], ids=name_of
)
def test_the_examples_in_a_page_run(page):
    follow(page)


def test_the_tutorial_leads_from_an_empty_folder_to_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs/tutorial.md"
    printed = follow(page)

    assert len(list(Path("my-site").iterdir())) == 3
    front, facts = (text.split() for _, language, text in blocks(page) if language == "text")
    assert " ".join(facts) in " ".join(printed.split())
    assert " ".join(front[:8]) in " ".join(printed.split())  # its header
    for path in re.findall(r"`(runs/[^`]+)`", prose(page)):
        assert Path(path).is_file()
    (twelve,) = wo.load_result("runs/twelve").layouts
    assert twelve.aep_gwh == pytest.approx(73, abs=1)
    assert [goal.name for goal in wo.load_result("runs/trade-off").objectives] == [
        "aep_gwh",
        "lcoe",
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Return each relative link as its path and its anchor."""
    targets = re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / to).resolve() if to else page, anchor) for to, anchor in targets]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_relative_links_and_their_anchors_resolve(page):
    broken = [
        (path, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_index_links_to_every_page():
    index = ROOT / "docs/index.md"
    linked = {path for path, _ in links(index)}
    assert {page.resolve() for page in PAGES[1:] if page != index} <= linked


def test_the_api_page_names_every_export():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    exports = [
        name for module in (wo, wo.algorithms, wo.operators, wo.plots) for name in module.__all__
    ]
    assert [name for name in exports if not re.search(rf"`{name}\b", page)] == []
