"""Write files so that no input is overwritten, and a failure leaves the old files whole."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from kernelproof.errors import InputError


def refuse_inputs(targets: Sequence[Path], protected: Sequence[Path]) -> None:
    inputs = [path for path in protected if path.exists()]
    for target in targets:
        if target.is_dir():
            raise InputError(f"{target}: is a folder; choose another place to write to")
        if blocker := next((p for p in target.parents if p.exists() and not p.is_dir()), None):
            raise InputError(f"{blocker}: is not a folder; choose another place to write to")
        if target.exists() and any(map(target.samefile, inputs)):
            raise InputError(
                f"{target}: is an input, and would be overwritten; choose another place to write to"
            )


def publish(files: Mapping[str, bytes], out: Path, protected: Sequence[Path]) -> None:
    """Each file is written beside its place first, so that a full disk spoils none."""
    try:
        # Only a folder that exists can be looked through, as in "new/..".
        targets = [out / name for name in files]
        refuse_inputs([*targets, *(target.resolve() for target in targets)], protected)
        for target in targets:
            target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".kernelproof-", dir=out) as staging:
            for k, data in enumerate(files.values()):
                (Path(staging) / str(k)).write_bytes(data)
            for k, target in enumerate(targets):
                (Path(staging) / str(k)).replace(target)
    except OSError as error:
        raise InputError(f"{out}: cannot write there: {error.strerror}") from None
