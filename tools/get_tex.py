"""Install TeX if that needs no password. If it fails, `kernelproof build` names the command."""

import os
import subprocess
import sys

from kernelproof.output.tex import install_command


def run(words):
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    try:
        subprocess.run(words, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    except OSError as error:
        print(f"{words[0]}: {error.strerror}", file=sys.stderr)


def main():
    words = install_command().replace("sudo ", "sudo -n ").split()
    print(f"TeX is missing. Trying: {' '.join(words)}", file=sys.stderr)
    if "apt-get" in words:
        run([*words[: words.index("apt-get") + 1], "update"])
    run(words)


if __name__ == "__main__":
    main()
