"""From the files of a document to its PDF, with whatever that lacks."""

import codecs
import posixpath
import re
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from kernelproof.latex.assets import Assets, is_free
from kernelproof.lexicon.punctuation import listing
from kernelproof.output.tex.engines import Choice
from kernelproof.output.tex.job import GHOSTSCRIPT, Job
from kernelproof.output.tex.omissions import errors, named, omissions
from kernelproof.output.tex.scratch import (
    LAST_RESORT,
    TIME_LIMIT,
    BreachError,
    Scratch,
    TexError,
    scratch_folder,
    why_not,
)

MAX_STAND_INS = 12
_NOT_FOUND = re.compile(r"(?:File|find file) [`']([^'\n]+?)(?:\(\.tex\))?'(?: not found|\.)")
_KINDS = {".sty": "package", ".cls": "class"}
_LATEX = (".tex", ".ltx", ".sty", ".cls", ".tikz", ".pgf", "_t")
_STAND_INS = {
    ".cls": rb"\DeclareOption*{}\ProcessOptions\LoadClass{article}\RequirePackage{amsmath,amssymb}",
    ".sty": rb"\DeclareOption*{}\ProcessOptions",
}
_PRELUDE = "kernelproof-prelude.tex"


@dataclass(frozen=True)
class Typeset:
    """Each of `lacks` is a phrase, such as "the picture a.png". `notes` tell of the tools."""

    pdf: bytes
    lacks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def typeset(name: str, files: Mapping[str, bytes], time_limit: float = TIME_LIMIT) -> Typeset:
    """Set a document of our own, with pdfLaTeX."""
    with scratch_folder(name, time_limit) as scratch:
        scratch.write(files)
        job = Job(scratch, name, posixpath.splitext(name)[0])
        return Typeset(job.finish(), omissions(job.log))


def typeset_paper(
    root: str, sources: Mapping[str, bytes], assets: Assets, time_limit: float = TIME_LIMIT
) -> Typeset:
    """Set an author's paper, under the engine that it needs."""
    paper = _Paper(root, {**assets.files, **sources}, assets, time_limit)
    texts = {name: data.decode(errors="replace") for name, data in sources.items()}
    choice = Choice(texts[root], "\n".join(texts.values()), assets.engine)
    failures = []
    for engine in choice:
        try:
            return paper.under(engine)
        except BreachError:
            raise
        except TexError as error:
            failures.append((choice.hear(str(error)), str(error)))
    # The error of an engine that the paper did not want says least.
    message = min(failures, key=lambda pair: pair[0], default=(False, "TeX could not be run"))[1]
    if choice.obstacles:
        message = f"It needs another engine, but {listing(choice.obstacles)}. {message}"
    raise TexError(message)


@dataclass
class _Paper:
    root: str
    files: Mapping[str, bytes]
    assets: Assets
    time_limit: float
    _started: float = field(default_factory=time.monotonic)

    def under(self, engine: str) -> Typeset:
        """Each file that TeX stops at gets a stand-in, in case the rest can be set without it."""
        stand_ins: dict[str, bytes] = {}
        while True:
            try:
                return self._attempt(engine, stand_ins)
            except BreachError:
                raise
            except TexError as error:
                asked = (
                    "".join(_NOT_FOUND.findall(str(error))[:1]).replace("(", "").replace(")", "")
                )
                name = posixpath.normpath(asked if "." in asked[-8:] else f"{asked}.tex")
                if len(stand_ins) < MAX_STAND_INS and is_free(name, [*self.files, *stand_ins]):
                    stand_ins[name] = _STAND_INS.get(posixpath.splitext(name)[1], b"")
                elif stand_ins:
                    raise TexError(f"It lacks {listing(_absent(stand_ins))}. {error}") from None
                else:
                    raise

    def _attempt(self, engine: str, stand_ins: Mapping[str, bytes]) -> Typeset:
        with scratch_folder(self.root, self.time_limit, self.assets.folders) as scratch:
            scratch.started = self._started
            job = Job(scratch, *self._lay_out(scratch), engine)
            job.is_lenient = any(name.endswith(tuple(_KINDS)) for name in stand_ins)
            scratch.write(stand_ins)
            scratch.write({f"{LAST_RESORT}/{name}": b"" for name in self.assets.absent})
            notes = self._convert_pictures(scratch) if engine in ("pdflatex", "lualatex") else []
            job.follow_latexmk()
            pdf = job.finish()
            record = scratch.read(f"{job.name}.fls").decode(errors="replace")
            used = [name for name in self.assets.absent if f"{LAST_RESORT}/{name}" in record]
            lacks = [*_absent([*used, *stand_ins]), *omissions(job.log)]
            notes += errors(job.log) if job.is_lenient else []
            notes += (trouble for troubles in job.troubles.values() for trouble in troubles[:3])
            if not scratch.is_audited:
                notes.append(
                    "this TeX does not tell which files it reads, so look for anything of your "
                    "own in the PDF before you pass it on"
                )
            return Typeset(pdf, lacks, notes)

    def _lay_out(self, scratch: Scratch) -> tuple[str, str]:
        """Write the files, and give the names of the root and of the job.

        Both go on command lines, so they are the author's own only if they are plain.
        """
        stem = posixpath.splitext(self.root)[0]
        job = (
            stem if re.fullmatch(r"[A-Za-z0-9][\w-]{0,80}", stem, re.ASCII) else "kernelproof-paper"
        )
        old_output = (f"{stem}.pdf", f"{stem}.dvi", f"{stem}.log")
        files = {name: data for name, data in self.files.items() if name not in old_output}
        beside = (name for name in files if name.startswith(f"{stem}."))
        files |= {job + name.removeprefix(stem): files[name] for name in list(beside)}
        files[_PRELUDE] = Path(__file__).with_name("prelude.tex").read_bytes()
        # It shares the first line, so that TeX's errors have the right numbers.
        text = self.files[self.root].removeprefix(codecs.BOM_UTF8)
        files[f"{job}.tex"] = f"\\input{{{_PRELUDE}}}".encode() + text
        scratch.write(files)
        return f"{job}.tex", job

    def _convert_pictures(self, scratch: Scratch) -> list[str]:
        """Make each EPS picture the PDF that graphicx looks for. Return why that failed."""
        text = b"".join(data for name, data in self.files.items() if name.endswith(_LATEX))
        pictures = [name for name in self.files if name.lower().endswith((".eps", ".ps"))]
        notes = []
        for name in pictures:
            stem, ending = posixpath.splitext(name)
            target = f"{stem}-{ending[1:]}-converted-to.pdf"
            # A macro may add a number to the name. Where there is a PDF, graphicx prefers that.
            wanted = name if f"{stem}.pdf" in self.files else stem.rstrip("0123456789")
            if posixpath.basename(wanted).encode() not in text:
                continue
            if reason := why_not("gs"):
                return [] if target in self.files else [f"{reason}, which EPS pictures need"]
            # Ghostscript gives some characters of a name a meaning.
            (scratch.top / "tmp/in.eps").write_bytes(self.files[name])
            line = (*GHOSTSCRIPT, "-dEPSCrop", "-sOutputFile=../tmp/out.pdf", "../tmp/in.eps")
            if scratch.run("gs", *line)[0]:
                notes.append(f"Ghostscript failed on {name}")
            else:
                scratch.write({target: scratch.read("../tmp/out.pdf")})
        return notes


def _absent(stand_ins: Iterable[str]) -> list[str]:
    kinds: dict[str, list[str]] = {}
    for name in stand_ins:
        kinds.setdefault(_KINDS.get(posixpath.splitext(name)[1], "file"), []).append(name)
    return [named(kind, names) for kind, names in kinds.items()]
