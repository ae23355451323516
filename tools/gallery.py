"""Write docs/gallery.md and its pictures: python tools/gallery.py"""

import shlex
from pathlib import Path

from kernelproof.edition.theorem import checked_results
from kernelproof.models.grammars.parsing import parse_grammar
from kernelproof.models.grammars.solving import GrammarClass
from kernelproof.models.model import parse_model
from kernelproof.models.paths import PathSet
from kernelproof.models.problem import Problem
from kernelproof.models.results import results_of
from kernelproof.notation.account import description
from kernelproof.output.drawings import default_colours, gathered, path_scene, to_svg

DOCS = Path(__file__).resolve().parent.parent / "docs"
# A title, the entry in the OEIS, the steps, the other flags, and the length that is drawn, if any.
MODELS = [
    ("Dyck paths", "A000108", "U=1 D=-1", {}, 6),
    ("Motzkin paths", "A001006", "U=1 H=0 D=-1", {}, 4),
    ("Schröder paths", "A006318", "U=1 H=2,0 D=-1", {}, 4),
    ("Dyck paths by peaks", "A001263", "U=1 D=-1", {"mark": ["UD:w"]}, 6),
    ("Skew Dyck paths", "A002212", "U=1 D=-1 R=-1", {"forbid": ["UR", "RU"]}, 6),
    ("Peakless Motzkin paths", "A004148", "U=1 H=0 D=-1", {"forbid": ["UD"]}, 5),
    ("Dyck meanders", "A001405", "U=1 D=-1", {"end": "any"}, 4),
    ("Dyck paths in a strip", "A080937", "U=1 D=-1", {"ceiling": 5}, 6),
    ("Deutsch paths", "A005043", "U=1 D=-1..", {}, 5),
    ("Ternary paths", "A001764", "U=1 D=-2", {}, 6),
    ("Basketball walks", "A187430", "A=2 U=1 D=-1 B=-2", {}, 3),
    ("Duchon's paths", "A060941", "U=2 D=-3", {}, 5),
    ("Dyck paths with no hills", "A000957", "U=1 D=-1", {"forbid": ["UD@level=0"]}, 8),
    ("Flat steps on even levels", "A090344", "U=1 H=0 D=-1", {"forbid": ["H@level%2=1"]}, 4),
    ("Dyck paths with catastrophes", "A224747", "U=1 D=-1 C=to0", {"forbid": ["C@level=1"]}, 5),
    ("Dyck paths by area", "A008549", "U=1 D=-1", {"area": "q"}, None),
    ("Dyck paths of height at most h", "A080934", "U=1 D=-1", {"ceiling": "h"}, None),
]
# A title, the entry, the rule, and whether its atoms are labelled.
GRAMMARS = [
    ("Plane trees by leaves", "A001263", "T=w*Z+Z*Seq(T,min=1)", False),
    ("Rooted trees", "A000081", "T=Z*MSet(T)", False),
    ("Labelled rooted trees", "A000169", "T=Z*Set(T)", True),
]
LEFT_OUT = ("differential equation", "coefficients")
OPENING = """# Gallery

Classical models, with their paths of one length, and what `kernelproof solve` finds. All formulas
and pictures are the product's own output; `python tools/gallery.py` writes this page. The A-numbers
name the sequences in the [OEIS](https://oeis.org)."""


def _section(title, entry, flags, problem, picture=()):
    parts = [f"## {title} ({entry})", f"```sh\nkernelproof solve {shlex.join(flags)}\n```"]
    parts += [*picture, description(problem)]
    for stage in checked_results(results_of(problem)):
        if stage.name not in LEFT_OUT:
            parts += [stage.text, *(f"```math\n{row}\n```" for row in stage.rows)]
    return parts


def _entry(title, entry, steps, settings, length):
    model = parse_model(steps.split(), **settings)
    flags = [word for step in steps.split() for word in ("--step", step)]
    for name, value in settings.items():
        for one in value if isinstance(value, list) else [value]:
            flags += [f"--{name}", str(one)]
    if length is None:
        return _section(title, entry, flags, Problem(model)), {}
    picture = f"gallery/{entry}.svg"
    link = f"![The paths of length {length}]({picture})"
    scenes = [path_scene(path, default_colours(model)) for path in PathSet(model, length)]
    drawn = {picture: to_svg(gathered(scenes)) + "\n"}
    return _section(title, entry, flags, Problem(model), [link]), drawn


def gallery():
    """Each file's text, by its path below docs/."""
    parts, files = [OPENING], {}
    for model in MODELS:
        text, pictures = _entry(*model)
        parts, files = parts + text, files | pictures
    for title, entry, rule, labelled in GRAMMARS:
        problem = GrammarClass(parse_grammar([rule], labelled=labelled))
        parts += _section(title, entry, ["--grammar", rule, *["--labelled"] * labelled], problem)
    return {"gallery.md": "\n\n".join(parts) + "\n", **files}


if __name__ == "__main__":
    for name, text in gallery().items():
        (DOCS / name).parent.mkdir(exist_ok=True)
        (DOCS / name).write_text(text, encoding="utf-8")
