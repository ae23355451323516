"""The command line: flags, progress and exit status. Each command imports what it needs."""

import gc
import io
import os
import sys
from functools import partial
from typing import NoReturn

import click

from kernelproof.cli import check, models, papers, prove, review
from kernelproof.cli.console import complain
from kernelproof.errors import failure
from kernelproof.process.child import INTERRUPTED
from kernelproof.process.limits import own_process
from kernelproof.process.running import supervised

FAILED = 2
# These judge claims, so they work in a child process, which a claim past a limit may end.
SUPERVISED = {"accept", "build", "check", "compare", "explain", "init", "prove"}


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # click's own answer is the status 1, which would say that a claim is false.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return FAILED


@click.group(
    cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="kernelproof")
def kernelproof() -> None:
    """Rederive the equations of a lattice-path paper, and check them against its LaTeX.

    \b
    Example:
      kernelproof check paper.tex
    """


for _command in (check.check, prove.prove, *papers.COMMANDS, *review.COMMANDS, *models.COMMANDS):
    kernelproof.add_command(_command)


def run(arguments: list[str] | None = None) -> int:
    """Run one command, and give its exit status. No input ends in a traceback."""
    sys.set_int_max_str_digits(0)
    try:
        return int(kernelproof.main(arguments, "kernelproof", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
    except (click.Abort, KeyboardInterrupt):
        complain("interrupted")
        return INTERRUPTED
    except Exception as error:
        complain(failure(error))
    return FAILED


def main() -> NoReturn:
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, io.TextIOWrapper(io.BytesIO(), "utf-8"))
    own_process()
    command = partial(run, sys.argv[1:])
    name = next((word for word in sys.argv[1:] if not word.startswith("-")), None)
    status = supervised(command) if name in SUPERVISED else command()
    # Nor is it worth collecting them all once more on the way out.
    gc.freeze()
    sys.exit(status)
