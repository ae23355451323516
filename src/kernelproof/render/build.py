"""Write the files of a build. Nothing in the output folder changes until all of them are made."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from kernelproof.errors import InputError, KernelproofError
from kernelproof.render import tex
from kernelproof.render.html_report import html_report
from kernelproof.render.json_report import dumps, report_data
from kernelproof.render.markup import has_prose
from kernelproof.render.papers import Papers
from kernelproof.render.patch import unified_diff
from kernelproof.render.templates import Templates
from kernelproof.verify.report import Report


@dataclass
class Build:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def build(
    report: Report,
    out: Path,
    *,
    pdf: bool = True,
    inputs: Sequence[Path] = (),
    assets: Mapping[str, bytes] | None = None,
    template_folders: Sequence[Path] = (),
) -> Build:
    """`inputs` are the files that must not be overwritten, and `assets` those beside the paper."""
    document, spec = report.document, report.spec
    templates = Templates(
        [*template_folders, *([spec.template.parent] if spec and spec.template else [])]
    )
    papers, made = Papers(report, templates), Build()
    files = made.files
    files["verified.tex"] = papers.verified().encode()
    with ThreadPoolExecutor() as pool:
        typesets = pdf and tex.is_installed()
        verified = pool.submit(tex.typeset, "verified.tex", dict(files)) if typesets else None
        marked = papers.marked() if has_prose(document) else {}
        included = {s.name: s.encode(text) for s, text in marked.items() if s is not document.main}
        files["diff.tex"] = (
            document.main.encode(marked[document.main]) if marked else papers.comparison().encode()
        )
        diff = (
            pool.submit(
                tex.typeset,
                "diff.tex",
                {**(assets or {}), **included, "diff.tex": files["diff.tex"]},
            )
            if typesets
            else None
        )
        files |= {f"diff/{name}": data for name, data in included.items()}
        files |= _corrections(report)
        files["report.json"] = dumps(report_data(report)).encode()
        files["report.html"] = html_report(report, templates).encode()
        if verified is not None and diff is not None:
            files["verified.pdf"] = verified.result()
            try:
                files["diff.pdf"] = diff.result()
            except tex.TexError as error:
                if not marked:
                    raise
                made.warnings.append(
                    f"the paper itself does not compile here, so diff.pdf lists its formulas alone. {error}"
                )
                files["diff.tex"] = papers.comparison().encode()
                files["diff.pdf"] = tex.typeset("diff.tex", {"diff.tex": files["diff.tex"]})
    publish(files, out, [*inputs, *templates.files])
    if not typesets and any((out / name).exists() for name in ("verified.pdf", "diff.pdf")):
        made.warnings.append(f"the PDFs in {out} are those of an earlier build")
    if pdf and not typesets:
        raise KernelproofError(
            f"TeX is missing, so {out} has the .tex files but no new PDFs. Install it with\n"
            f"    {tex.install_command()}"
        )
    return made


def _corrections(report: Report) -> dict[str, bytes]:
    document, files = report.document, {"errata.patch": b""}
    for source in document.sources:
        corrected = report.corrected(source)
        files["errata.patch"] += unified_diff(source, corrected)
        if source is document.main:
            files["corrected.tex"] = source.encode(corrected)
        elif corrected != source.text:
            files[f"corrected/{source.name}"] = source.encode(corrected)
    return files


def publish(files: Mapping[str, bytes], out: Path, protected: Sequence[Path]) -> None:
    """Write each file beside its place first, so that a full disk leaves the old ones whole."""
    for target in (out / name for name in files):
        if target.is_dir():
            raise InputError(f"{target}: is a folder; choose another --out")
        if target.exists() and any(path.exists() and target.samefile(path) for path in protected):
            raise InputError(
                f"{target}: is an input, and would be overwritten; choose another --out"
            )
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".kernelproof-", dir=out) as staging:
            for k, data in enumerate(files.values()):
                (Path(staging) / str(k)).write_bytes(data)
            for k, name in enumerate(files):
                (out / name).parent.mkdir(parents=True, exist_ok=True)
                (Path(staging) / str(k)).replace(out / name)
    except OSError as error:
        raise InputError(f"{out}: cannot write there: {error.strerror}") from None
