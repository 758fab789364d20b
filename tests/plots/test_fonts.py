"""Names that matplotlib's font lacks. The fonts here are made by the tests."""

import io
import warnings
from contextlib import contextmanager

import matplotlib
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import windopt as wo
from windopt.plots import fonts

NAME = "风电场 ふうりょく 풍력"
SCENARIO = wo.load_scenario("mosetti-a").replace(name=NAME)
QUICK = {"algorithm": "random", "evaluations": 10, "seed": 1, "progress": False}


def write_font(path, characters):
    """Write a font of medium weight, in which some characters are triangles."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", "triangle"], pen.glyph())
    font = FontBuilder(1000, isTTF=True)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": path.stem, "styleName": "Medium"})
    font.setupOS2(usWeightClass=500)
    font.setupPost()
    font.save(path)
    return str(path)


@pytest.fixture
def installed(monkeypatch):
    """The machine's fonts, of which there are none until a test adds some."""
    paths = []
    manager = font_manager.fontManager
    own = [font for font in manager.ttflist if matplotlib.get_data_path() in font.fname]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts.add_new_fonts.cache_clear()
    yield paths
    fonts.add_new_fonts.cache_clear()


@contextmanager
def notes(count):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield
    said = [one for one in caught if "font" in str(one.message)]
    assert [one.category for one in said] == [wo.Note] * count


@pytest.fixture(scope="module")
def result():
    third = wo.Objective("東", lambda layout: layout.xy[:, 0].mean(), label="电")
    return wo.optimize(SCENARIO, turbines=(3, 6), objectives=["power", "count", third], **QUICK)


def drawn(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    return ax


def test_installed_fonts_show_the_names(installed, result, tmp_path, caplog):
    installed.append(write_font(tmp_path / "Han.ttf", "风电场ふうりょく"))
    installed.append(write_font(tmp_path / "Hangul.ttf", "풍력"))
    settings = dict(matplotlib.rcParams)
    with notes(0):
        ax = drawn(wo.plots.plot_front({"风": result, "풍": result}))
        drawn(wo.plots.plot_convergence({"风": result, "풍": result}))
        drawn(wo.plots.plot_ranks([(1, 2), (2, 1)], names="风풍"))
        drawn(wo.plots.plot_power_curve(SCENARIO.turbine.replace(name=NAME)))
        result.save(tmp_path / "run")
    assert ax.get_title() == NAME
    assert [name.split()[0] for name in ax.title.get_fontfamily()[1:]] == ["Han", "Hangul"]
    assert dict(matplotlib.rcParams) == settings
    assert not caplog.records


@pytest.mark.usefixtures("installed")
def test_without_a_font_there_is_one_note(result, tmp_path):
    with notes(1):
        drawn(wo.plots.plot_front({"风": result, "풍": result}))
    with notes(1):
        result.save(tmp_path)


@pytest.mark.usefixtures("installed")
def test_a_matplotlib_without_placeholders_shows_question_marks(monkeypatch):
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", [f for f in manager.ttflist if "Resort" not in f.name])
    with notes(1):
        ax = drawn(wo.plots.plot_layout(SCENARIO.replace(name="Ærø 풍력")))
    assert ax.get_title() == "Ærø ??"


def test_names_that_the_usual_font_has_keep_it():
    with notes(0):
        ax = wo.plots.plot_layout(SCENARIO.replace(name="Ærø, Αιολικό, Ветер"))
    assert ax.title.get_fontfamily() == matplotlib.rcParams["font.family"]
