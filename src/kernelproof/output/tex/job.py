"""One document under one engine: its passes, with the bibliography and the index between them."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from kernelproof.output.tex import engines, latexmk
from kernelproof.output.tex.scratch import Scratch, TexError, why_not

MAX_PASSES = 6
GHOSTSCRIPT = (
    "-q",
    "-dSAFER",
    "-dBATCH",
    "-dNOPAUSE",
    "-sDEVICE=pdfwrite",
    "-dAutoRotatePages=/None",
)
_RERUN = re.compile(r"Rerun to get|Rerun LaTeX|Please rerun LaTeX|[Ll]abel\(s\) may have changed")
_CONTENTS = (".toc", ".lof", ".lot", ".loa", ".lol", ".loe", ".tdo", ".ent", ".brf", ".nav")
# What makeindex reads and writes for an index, a nomenclature and glossaries.
_INDEXES = {".idx": ".ind", ".nlo": ".nls", ".glo": ".gls", ".acn": ".acr"}
_GAVE_UP = re.compile(r"Emergency stop|That makes 100 errors|TeX capacity exceeded")
_NOISE = re.compile(r"Fatal error|^Transcript written|^See the LaTeX manual|^Type +H <|^ \.\.\. *$")
_ERROR = re.compile(r"!|\S.*?:\d+: ")


@dataclass
class Job:
    scratch: Scratch
    root: str
    name: str
    engine: str = "pdflatex"
    # Whether TeX goes on after an error, as it must where a package is missing.
    is_lenient: bool = False
    passes: int = 0
    # What the last run of each helper could not do.
    troubles: dict[str, list[str]] = field(default_factory=dict)
    _is_stale: bool = True
    # What each helper last worked from.
    _inputs: dict[str, bytes] = field(default_factory=dict)

    @property
    def log(self) -> str:
        return self.scratch.read(f"{self.name}.log").decode(errors="replace")

    def follow_latexmk(self) -> None:
        steps = {"tex": self._pass, "bibliography": self._bibliographies, "index": self._indexes}
        latexmk.follow(self.scratch, self.root, self.name, self.engine == "latex", steps)

    def finish(self) -> bytes:
        """Run whatever is still needed, which without latexmk is everything, and give the PDF."""
        while self.passes < MAX_PASSES:
            self._bibliographies()
            self._indexes()
            if not self._is_stale:
                break
            self._pass()
        if self.engine == "latex":
            self._require("dvips", "-R2", "-q", "-o", f"{self.name}.ps", f"{self.name}.dvi")
            self._require("gs", *GHOSTSCRIPT, f"-sOutputFile={self.name}.pdf", f"{self.name}.ps")
        if not (pdf := self.scratch.read(f"{self.name}.pdf")).startswith(b"%PDF"):
            raise TexError(f"TeX made no pages of {self.scratch.name}")
        return pdf

    def _require(self, program: str, *arguments: str) -> str:
        status, output = self.scratch.run(program, *arguments)
        has_ended = "Output written on" in output and not _GAVE_UP.search(output)
        if status and not (self.is_lenient and has_ended):
            lines = [
                line for line in output.splitlines() if line.strip() and not _NOISE.search(line)
            ]
            errors = [i for i, line in enumerate(lines) if _ERROR.match(line)]
            # A missing file ends even a lenient run, whatever errors came before it.
            first = next((i for i in errors if "' not found" in lines[i]), (errors or [-5])[0])
            quoted = (f"    {line[:200]}" for line in lines[first:][:6])
            message = "\n".join([f"TeX failed on {self.scratch.name}:", *quoted])
            raise TexError(message.replace(f"./{self.root}:", f"./{self.scratch.name}:"))
        return output

    def _pass(self) -> None:
        before = self._contents()
        flags = [*engines.FLAGS[self.engine], f"-jobname={self.name}"]
        flags += [] if self.is_lenient else ["-halt-on-error"]
        output = self._require(self.engine, *flags, self.root)
        self.passes += 1
        self._is_stale = bool(_RERUN.search(output)) or before != self._contents()
        if self.engine == "xelatex":
            self.troubles["driver"] = re.findall(
                r"xdvipdfmx:warning: (.*(?:not|[Ff]ail).*)", output
            )

    def _contents(self) -> list[bytes]:
        return [self.scratch.read(self.name + ending) for ending in _CONTENTS]

    def _written(self, *endings: str) -> Iterator[str]:
        """The files of these kinds that the last pass wrote, each as a name that is no flag."""
        record = self.scratch.read(f"{self.name}.fls").decode(errors="replace")
        for name in dict.fromkeys(re.findall(r"(?m)^OUTPUT (?:\./)?(\w[\w ./+-]*?)\r?$", record)):
            if name.endswith(endings) and ".." not in name:
                yield name

    def _is_new(self, name: str, data: bytes) -> bool:
        is_new = self._inputs.get(name, b"") != data
        self._inputs[name] = data
        return is_new

    def _bibliographies(self) -> None:
        names = list(self._written(".aux"))
        texts = [self.scratch.read(name) for name in names]
        cited = b"".join(re.findall(rb"(?m)^\\(?:citation|bibdata|bibstyle).*", b"".join(texts)))
        for name, text in zip(names, texts, strict=True):
            # With one bibliography for the whole paper, BibTeX starts from the root.
            is_own = sum(b"\\bibdata" in other for other in texts) > 1
            is_root = name == f"{self.name}.aux" and b"\\bibdata" in cited
            if (b"\\bibdata" in text if is_own else is_root) and self._is_new(name, cited):
                self._bibliography("bibtex", name)
        for name in self._written(".bcf"):
            if self._is_new(name, self.scratch.read(name)):
                self._bibliography("biber", name, "--noconf")

    def _bibliography(self, program: str, name: str, *flags: str) -> None:
        """Where the list cannot be made anew, the one that came with the paper stays."""
        stem = posixpath.splitext(name)[0]
        old = self.scratch.read(f"{stem}.bbl")
        status, output = 1, ""
        if not (reason := why_not(program)):
            status, output = self.scratch.run(program, *flags, stem)
        errors = re.findall(r"(?m)^(?:ERROR - |I couldn't |.+---line )[^\n]*", output)
        self.troubles[name] = [f"{program} says: {error}" for error in errors] + (
            [reason] if reason else []
        )
        if status and old:
            self.scratch.write({f"{stem}.bbl": old})
            self.troubles[name] = []
        self._is_stale |= old != self.scratch.read(f"{stem}.bbl")

    def _indexes(self) -> None:
        for name in self._written(*_INDEXES):
            if not self._is_new(name, self.scratch.read(name)) or why_not("makeindex"):
                continue
            ending = Path(name).suffix
            style = {".idx": (), ".nlo": ("-s", "nomencl.ist")}.get(
                ending, ("-s", f"{self.name}.ist")
            )
            target = name.removesuffix(ending) + _INDEXES[ending]
            old = self.scratch.read(target)
            self.scratch.run("makeindex", "-q", *style, "-o", target, name)
            self._is_stale |= old != self.scratch.read(target)
