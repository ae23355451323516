"""Run tox on each supported Python that this machine has, and say which were skipped."""

import subprocess
import sys

from get_python import VERSIONS, find


def main(arguments):
    found = {version: find(version) for version in VERSIONS}
    pythons = [f"py{version.replace('.', '')}" for version, path in found.items() if path]
    command = [sys.executable, "-m", "tox", "run-parallel", "--parallel-no-spinner"]
    command += arguments or ["-e", ",".join(["slow", *pythons, "lint"])]
    status = subprocess.run([*command, "--discover", *filter(None, found.values())]).returncode
    for version in (version for version, path in found.items() if not path):
        print(f"Skipped Python {version}: this machine does not have it.")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
