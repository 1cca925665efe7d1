"""Builds the extension and puts it in the wheel."""

import shlex
import subprocess
import sys
import sysconfig
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FILE = "max_density.duckdb_extension"


class ExtensionHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        python = shlex.quote(sys.executable)
        subprocess.run(["make", "release", f"PYTHON={python}"], cwd=self.root, check=True)
        build_data["force_include"][f"build/release/{FILE}"] = f"max_density/{FILE}"
        # The extension belongs to one platform, but never calls Python, so any version will do.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False
