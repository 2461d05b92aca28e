"""What pyproject.toml cannot say: the version is Cargo's, the notices are generated, and any Python 3 will do."""

import re
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.bdist_wheel import bdist_wheel


class AnyPythonWheel(bdist_wheel):
    """The library is loaded through ctypes, so it depends on the platform alone."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


# Before setup(), which looks for the license-files as soon as it starts.
subprocess.run([sys.executable, "scripts/notices.py", "THIRD-PARTY-NOTICES"], check=True)
version = re.findall(r'^version = "(.*)"', Path("Cargo.toml").read_text(), re.MULTILINE)[0]
setup(version=version, cmdclass={"bdist_wheel": AnyPythonWheel})
