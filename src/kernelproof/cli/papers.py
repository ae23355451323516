"""The commands that write documents: init, build, render, extract and templates."""

import sys
from pathlib import Path

import click

from kernelproof.cli.console import Progress, show_plainly, show_text, terminal, warn
from kernelproof.cli.options import (
    PATH,
    name_option,
    paper_argument,
    spec_beside,
    spec_option,
    templates_option,
)
from kernelproof.errors import InputError


def _show_bytes(data: bytes) -> None:
    """A file keeps its bytes in a pipe. On a terminal it must not send control codes."""
    if sys.stdout.isatty():
        from kernelproof.latex.source import decode

        show_plainly(decode("", data).text.splitlines())
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.flush()


@click.command(short_help="Write the verified copy, corrections and reports.")
@paper_argument
@spec_option
@name_option
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder to write to.")
@click.option("--no-pdf", is_flag=True, help="Write the .tex files, and do not run TeX.")
@templates_option
def build(
    paper: Path,
    spec: Path | None,
    names: tuple[str, ...],
    out: Path,
    no_pdf: bool,
    templates: tuple[Path, ...],
) -> None:
    """Check a paper, then write its verified copy, its corrections and the reports.

    \b
    Example:
      kernelproof build paper.tex --out build
    """
    from kernelproof.edition.body import head_start
    from kernelproof.report.checking import open_paper

    source = open_paper(paper, spec, names)
    with head_start(source.spec, templates) as body:
        with Progress("formulas") as bar:
            found = source.check(bar)
        warn(found.report.document.warnings)

        # Imported only now, so as not to hold up the head start.
        from kernelproof.latex.assets import assets_of
        from kernelproof.report import build as building
        from kernelproof.report.terminal import headline, summary

        with Progress("") as bar:
            bar(1, 2, "checked; now writing" + ("" if no_pdf else " and typesetting"))
            made = building.build(
                found.report,
                out,
                pdf=not no_pdf,
                inputs=found.inputs,
                assets=None if no_pdf else assets_of(found.manuscript, found.report.document),
                template_folders=templates,
                body=body,
            )
    warn(made.warnings)
    style, ending = terminal(found.home), "tex" if no_pdf else "pdf"
    show_text([*headline(found.report, style), *summary(found.report, style), ""])
    written = {
        "All the verdicts": "report.html",
        "A referee's note": "referee-note.md",
        "The verified paper": f"verified.{ending}",
        "The differences": f"diff.{ending}",
    }
    if made.files["errata.patch"]:
        written["The corrections"] = "errata.patch"
    show_plainly(f"{what:20}{out / name}" for what, name in written.items())


@click.command(short_help="Fill a LaTeX template from a model.")
@click.argument("template", type=PATH)
@spec_option
@click.option("--out", type=PATH, metavar="FILE", help="Where to write. [default: standard output]")
@templates_option
def render(
    template: Path, spec: Path | None, out: Path | None, templates: tuple[Path, ...]
) -> None:
    """Fill a LaTeX template with formulas and tables that are derived from a model.

    \b
    Example:
      kernelproof render paper.tex.j2 --out paper.tex
    """
    from kernelproof.edition.authoring import render_template
    from kernelproof.latex.source import decode, read_bytes
    from kernelproof.meaning.spec import load_spec
    from kernelproof.output.publishing import publish
    from kernelproof.output.templates import Templates

    source = decode(str(template), read_bytes(template))
    spec = spec or spec_beside(template)
    template = template.resolve() if template.is_symlink() else template
    library = Templates([template.parent, *templates])
    data = source.encode(render_template(template, load_spec(spec) if spec else None, library))
    if out is None:
        _show_bytes(data)
    else:
        publish({out.name: data}, out.parent, [*library.files, *filter(None, [spec])])


@click.command(short_help="Print a paper's formulas without its prose.")
@paper_argument
def extract(paper: Path) -> None:
    """Print a paper's formula sheet: its formulas on their own lines, without its prose.

    \b
    Example:
      kernelproof extract paper.tex > sheet.tex
    """
    from kernelproof.latex.manuscript import open_manuscript
    from kernelproof.latex.sheet import formula_sheet

    document = open_manuscript(paper).read()
    _show_bytes(document.main.encode(formula_sheet(document)))


@click.command("templates", short_help="List or print the shipped templates.")
@click.argument("name", required=False)
def shipped(name: str | None) -> None:
    """List the shipped templates, or print one as a start for your own.

    \b
    Example:
      kernelproof templates referee-note.md.j2 > mine/referee-note.md.j2
    """
    from kernelproof.meaning.toml_tables import suggestion
    from kernelproof.output.templates import SHIPPED

    names = sorted(path.name for path in SHIPPED.iterdir() if path.is_file())
    if name is None:
        show_text(names)
    elif name in names:
        _show_bytes((SHIPPED / name).read_bytes())
    else:
        raise InputError(f"there is no template {name!r}" + suggestion(name, names))


@click.command(short_help="Draft a spec from what a paper defines.")
@paper_argument
@click.option(
    "--out",
    type=PATH,
    metavar="FILE",
    help="Where to write, or - to print. [default: kernelproof.toml beside the paper]",
)
def init(paper: Path, out: Path | None) -> None:
    """Write what a paper says of its own names as a spec, for you to finish.

    \b
    Example:
      kernelproof init paper.tex
    """
    from kernelproof.latex.manuscript import open_manuscript
    from kernelproof.output.publishing import publish
    from kernelproof.report.checking import SPEC_NAME, check_document
    from kernelproof.report.spec_draft import spec_draft

    manuscript = open_manuscript(paper)
    out = out or manuscript.folder / SPEC_NAME
    printed = out == Path("-")
    if not printed and (out.exists() or out.is_symlink()):
        raise InputError(f"{out}: exists already; choose another place with --out, or --out -")
    with Progress("formulas") as bar:
        report = check_document(manuscript.read(), None, bar, mend=False)
    warn(report.document.warnings)
    data = spec_draft(report).encode()
    if printed:
        _show_bytes(data)
    else:
        publish({out.name: data}, out.parent, manuscript.opened)
        show_plainly([f"Wrote {out}. Its comments say what was inferred, and what to add."])


COMMANDS = (init, build, render, extract, shipped)
