"""Print, as pip's constraints, the oldest version of each dependency that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for need in project["dependencies"] + extras["files"] + extras["cluster"] + extras["test"]:
    if bound := re.fullmatch(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", need):
        print(f"{bound[1]}=={bound[2]}")
