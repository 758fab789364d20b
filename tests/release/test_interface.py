"""Every name, argument and flag of each release is still there."""

import dataclasses
import json
from pathlib import Path

import pytest

import windopt as wo
from tests.release.interface import interface
from windopt.io.scenario.stored import STORED_KINDS
from windopt.model.common.keys import keys_of

RELEASES = sorted(Path(__file__).parent.glob("*/interface.json"))


def positional(arguments):
    return [name for name in arguments if not name.startswith("*")]


def still_takes(now, then):
    """Return whether each call that the arguments `then` allowed is allowed by those `now`."""
    keywords = {name.lstrip("*") for name in now}
    takes_any = any(name.startswith("**") for name in now)
    places = zip(positional(then), positional(now), strict=False)
    in_order = all(old == new or f"*{old}" in now for old, new in places)  # or it has two names
    in_order &= len(positional(now)) >= len(positional(then))
    named = [name.lstrip("*") for name in then if not name.startswith("**")]
    return in_order and (takes_any or keywords.issuperset(named))


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.parent.name)
def test_a_release_has_lost_no_name_or_argument(path):
    now = interface()
    layout = wo.load_scenario("iea37-16").evaluate([(0, 0)])
    now |= {
        f"wo.Evaluation.{name}": "" for name in dir(layout) if f"wo.Evaluation.{name}" not in now
    }
    lost = {
        name: (arguments, now.get(name))
        for name, arguments in json.loads(path.read_text()).items()
        if name not in now or not still_takes(now[name].split(), arguments.split())
    }
    assert lost == {}


@pytest.mark.parametrize(("release", "version"), [("83d7cee", 1), ("f4b557b", 2)])
def test_what_a_release_cannot_read_needs_a_later_format_version(release, version):
    """A new class declares its `stored_since`, and a new key its `since`."""
    then = json.loads((Path(__file__).parent / release / "interface.json").read_text())
    unreadable = []
    for kind in STORED_KINDS.values():
        if kind.__name__ not in wo.__all__ or kind.stored_since > version:
            continue
        if f"wo.{kind.__name__}" not in then:
            unreadable.append(kind.__name__)
            continue
        known = then[f"wo.{kind.__name__}"].replace("*", "").split()
        later = [name for name, key in keys_of(kind).items() if key.since > version]
        names = [field.name for field in dataclasses.fields(kind)]
        unreadable += [f"{kind.__name__}.{name}" for name in names if name not in known + later]
    assert unreadable == []
