"""Make a virtual environment with Python 3.11 or later. This file runs on older ones too."""

import glob
import os
import shutil
import subprocess
import sys

VERSIONS = ("3.11", "3.12", "3.13", "3.14")


def find(version):
    """An interpreter of this version that runs. A pyenv shim on the PATH may not."""
    pyenv = os.environ.get("PYENV_ROOT") or os.path.expanduser("~/.pyenv")  # noqa: PTH111
    installed = glob.glob(f"{pyenv}/versions/{version}.*/bin/python{version}")  # noqa: PTH207
    for candidate in filter(None, [shutil.which(f"python{version}"), *sorted(installed)]):
        if subprocess.run([candidate, "-c", ""], capture_output=True).returncode == 0:
            return candidate
    return None


def main(folder):
    found = filter(None, map(find, VERSIONS))
    python = sys.executable if sys.version_info[:2] >= (3, 11) else next(found, None)
    if python is None:
        sys.exit("kernelproof needs Python 3.11 or later; name one with `make PYTHON=...`")
    sys.exit(subprocess.run([python, "-m", "venv", folder]).returncode)


if __name__ == "__main__":
    main(sys.argv[1])
