"""A confined program keeps to its folders and has no sockets, and we stay free."""

import subprocess
import sys
from pathlib import Path

import pytest

from kernelproof.process.confinement import confined, is_available

pytestmark = pytest.mark.skipif(not is_available(), reason="needs Landlock")
PYTHON = [Path(name) for name in (sys.base_prefix, "/usr", "/lib", "/lib64")]


@pytest.mark.parametrize(
    ("code", "works"),
    [
        ("open('own/new', 'w').write(open('shown/a').read())", True),
        ("open('shown/a', 'w')", False),
        ("open('hidden/a')", False),
        ("os.listdir('hidden')", False),
        ("os.truncate('hidden/a', 0)", False),
        ("os.symlink('../hidden/a', 'own/link')", False),
        ("os.link('hidden/a', 'own/link')", False),
        ("socket.socket(type=socket.SOCK_DGRAM)", False),
        ("os.chmod('hidden/a', 0o777); assert os.stat('hidden/a').st_mode & 0o111", False),
    ],
)
def test_what_a_confined_program_can_do(tmp_path, code, works):
    for name in ("own", "shown", "hidden"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a").write_text("text")

    def start():
        line = [
            Path(sys.executable).resolve(),
            "-IS",
            "-c",
            f"import os, socket; print(end='started'); {code}",
        ]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    done = confined(start, [*PYTHON, tmp_path / "shown"], [tmp_path / "own"])
    assert (done.stdout, done.returncode == 0) == ("started", works)
    assert start().returncode == 0
