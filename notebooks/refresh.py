"""Runs the notebooks and stores their outputs, with small pictures: python notebooks/refresh.py"""

import base64
import io
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image


def executed(path: Path) -> nbformat.NotebookNode:
    """Return a notebook after running it from top to bottom."""
    notebook = nbformat.read(path, as_version=4)
    place = {"metadata": {"path": path.parent}}
    return NotebookClient(notebook, timeout=600, record_timing=False, resources=place).execute()


def smaller(png: str) -> str:
    """Return a base64 picture with fewer colours."""
    image, out = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(out, "PNG", optimize=True)
    return base64.b64encode(out.getvalue()).decode()


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or sorted(Path(__file__).parent.glob("*.ipynb"))):
        notebook = executed(path)
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            # Warnings name the files of the machine that they ran on.
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for data in (output.get("data", {}) for output in cell.outputs):
                if "image/png" in data:
                    data["image/png"] = smaller(data["image/png"])
        notebook.metadata.language_info = {"name": "python"}
        nbformat.write(notebook, path)
