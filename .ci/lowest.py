"""Print the least version that pyproject.toml allows of each dependency, as pip constraints."""

import re
import tomllib
from pathlib import Path

for requirement in tomllib.loads(Path("pyproject.toml").read_text())["project"]["dependencies"]:
    print(re.sub(r">=([\d.]+).*", r"==\1", requirement))
