"""MkDocs hooks that add what lies outside docs/: the course, the docstrings, and linked files.

Pages link to each other as they do in the repository. These hooks point each link at its place in
the site, and copy a linked file or folder to repository/ there.
"""

import base64
import html
import json
import posixpath
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[2]
DOCS, COURSE = ROOT / "docs", ROOT / "notebooks"
PACKAGES = ("windopt", "windopt.algorithms", "windopt.operators", "windopt.plots")
CODE_OR_LINK = re.compile(r"^ *(`{3,}).*?^ *\1|`[^`\n]*`|\]\((?P<target>[^)\s]+)\)", re.M | re.S)


def notebooks() -> list[Path]:
    """Return the course's notebooks in their order."""
    return sorted(COURSE.glob("[1-9]-*.ipynb"))


def place(path: Path) -> str:
    """Return where a file or folder of the repository is in the site."""
    if path in (ROOT / "README.md", DOCS):
        return "index.md"
    if path in (COURSE, COURSE / "README.md"):
        return "course/index.md"
    if path in notebooks():
        return f"course/{path.stem}.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    copy = f"repository/{path.relative_to(ROOT).as_posix()}"
    return f"{copy}/index.md" if path.is_dir() else copy


class Site:
    """The site's files, as they are added to."""

    def __init__(self, files: Files, config: MkDocsConfig) -> None:
        self.files, self.config = files, config

    def add(self, name: str, content: str | bytes) -> None:
        """Add a file, or replace the one of that name."""
        if old := self.files.get_file_from_path(name):
            self.files.remove(old)
        self.files.append(File.generated(self.config, name, content=content))

    def relink(self, source: Path, markdown: str) -> str:
        """Point the links of `source` into the site, and add the files that they lead to."""
        name = place(source)

        def relinked(match: re.Match[str]) -> str:
            if not match["target"] or re.match(r"\w+:", match["target"]):
                return match[0]
            target, mark, anchor = match["target"].partition("#")
            path = (source.parent / unquote(target)).resolve() if target else source
            if not (path.exists() and path.is_relative_to(ROOT)):
                raise PluginError(f"{source.relative_to(ROOT)} links to {target}, which is absent.")
            if place(path).startswith("repository/"):
                self.copy(path)
            relative = posixpath.relpath(place(path), posixpath.dirname(name) or ".")
            return f"]({quote(relative)}{mark}{anchor.lower()})"

        return CODE_OR_LINK.sub(relinked, markdown)

    def copy(self, path: Path) -> None:
        """Copy a file, or a folder together with a page that lists it."""
        if path.is_file():
            self.add(place(path), path.read_bytes())
            return
        lines = ["---", "search: {exclude: true}", "---", f"# {path.relative_to(ROOT).as_posix()}/"]
        for child in sorted(path.glob("[!._]*")):
            self.copy(child)
            link = posixpath.relpath(place(child), posixpath.dirname(place(path)))
            lines.append(f"- [{child.name}]({quote(link)})")
        self.add(place(path), "\n".join(lines))

    def add_notebook(self, path: Path) -> None:
        """Add a notebook's cells and stored outputs as a page. Nothing is run."""
        self.add(place(path), "\n\n".join(self._blocks(path)))

    def _blocks(self, path: Path) -> Iterator[str]:
        for k, cell in enumerate(json.loads(path.read_text("utf-8"))["cells"]):
            source = "".join(cell["source"])
            if cell["cell_type"] == "markdown":
                yield self.relink(path, source.replace("<details>", "<details markdown>"))
            elif cell["cell_type"] == "code" and source.strip():
                yield f"````python\n{source}\n````"
            for n, output in enumerate(cell.get("outputs", ())):
                if shown := self._output(output, f"{path.stem}/{k}-{n}.png"):
                    yield f'<div class="output">{shown}</div>'

    def _output(self, output: dict[str, Any], picture: str) -> str:
        data = {kind: "".join(value) for kind, value in output.get("data", {}).items()}
        if "image/png" in data:
            self.add(f"course/{picture}", base64.b64decode(data["image/png"]))
            return f'<img src="{picture}" alt="The picture that the code above draws">'
        if "text/html" in data:
            return re.sub(r"<style.*?</style>", "", data["text/html"], flags=re.S)
        if any("widget" in kind for kind in data):  # it needs a running kernel
            return ""
        text = data.get("text/plain") or "".join(output.get("text", ""))
        return text.strip() and f"<pre><code>{html.escape(text.rstrip())}</code></pre>"


def exports() -> dict[str, str]:
    """Return the package of each public name."""
    return {name: package for package in PACKAGES for name in import_module(package).__all__}


def docstrings(package: str) -> str:
    """Return a page on which mkdocstrings draws each of a package's public names.

    Of a class's members, it draws those that api.md lists.
    """
    module, blocks = import_module(package), [f"# {package}"]
    listed = dict.fromkeys(re.findall(r"`([a-z]\w*)[`(]", (DOCS / "api.md").read_text("utf-8")))
    for name in sorted(module.__all__, key=str.lower):
        classes = getattr(getattr(module, name), "__mro__", ())
        own = {key for one in classes if one.__module__.startswith("windopt") for key in vars(one)}
        members = [key for key in listed if key in own]
        options = json.dumps({"members": members, "inherited_members": members})
        blocks.append(f"::: {package}.{name}\n    options: {options}")
    return "\n\n".join(blocks)


def with_links_to_docstrings(markdown: str) -> str:
    """Turn each public name in a table's row into a link."""
    packages = exports()

    def linked(match: re.Match[str]) -> str:
        name = match[1]
        return f"[{match[0]}][{packages[name]}.{name}]" if name in packages else match[0]

    return re.sub(r"(?m)^\|.*", lambda row: re.sub(r"`(\w+)`", linked, row[0]), markdown)


def on_config(config: MkDocsConfig) -> None:
    """Put the course and the docstrings into the navigation."""
    sections = {
        title: pages for e in config.nav if isinstance(e, dict) for title, pages in e.items()
    }
    sections["Course"] += [place(COURSE), *map(place, notebooks())]
    sections["Python API"] += [{package: f"api/{package}.md"} for package in PACKAGES]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages and files from outside docs/."""
    site = Site(files, config)
    for path in [*sorted(DOCS.rglob("*.md")), COURSE / "README.md"]:
        text = site.relink(path, path.read_text("utf-8"))
        site.add(place(path), with_links_to_docstrings(text) if path == DOCS / "api.md" else text)
    for path in notebooks():
        site.add_notebook(path)
    for package in PACKAGES:
        site.add(f"api/{package}.md", docstrings(package))
    return files
