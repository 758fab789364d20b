"""Runs the course's notebooks, and stores their outputs: python notebooks/refresh.py [NAME...]"""

import base64
import io
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

NOTEBOOKS = sorted(Path(__file__).parent.glob("*.ipynb"))
COMPILING = "windopt: compiling the engine"
LIVE_WIDGET = "application/vnd.jupyter.widget-view+json"


def executed(
    path: Path, seed: int | None = None, more: Sequence[str] = ()
) -> nbformat.NotebookNode:
    """Return a notebook after running it, perhaps with another seed and `more` cells at its end."""
    notebook = nbformat.read(path, as_version=4)
    if seed is not None:
        for cell in notebook.cells:
            cell.source = re.sub(r"(?m)^SEED = \d+", f"SEED = {seed}", cell.source)
    notebook.cells += map(nbformat.v4.new_code_cell, more)
    options = {"timeout": 600, "record_timing": False, "store_widget_state": False}
    resources = {"metadata": {"path": path.parent}}
    return NotebookClient(notebook, coalesce_streams=True, resources=resources, **options).execute()


def smaller(png: str) -> str:
    """Return a base64 picture with fewer colours."""
    image, out = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(out, "PNG", optimize=True)
    return base64.b64encode(out.getvalue()).decode()


def refresh(path: Path) -> None:
    """Store all that a student would see. A slider needs a kernel, so its still picture is kept."""
    notebook = executed(path)
    if COMPILING in nbformat.writes(notebook):  # only a student's very first run says so
        notebook = executed(path)
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        data = output.get("data", {})
        data.pop(LIVE_WIDGET, None)
        if "image/png" in data:
            data["image/png"] = smaller(data["image/png"])
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for notebook_path in map(Path, sys.argv[1:] or NOTEBOOKS):
        refresh(notebook_path)
