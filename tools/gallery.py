"""Write docs/gallery.md and its pictures: python tools/gallery.py"""

from pathlib import Path

from kernelproof.edition.theorem import checked_results
from kernelproof.models.model import parse_model
from kernelproof.models.paths import PathSet
from kernelproof.models.problem import Problem
from kernelproof.models.results import ModelResults
from kernelproof.notation.account import description
from kernelproof.output.drawings import default_colours, gathered, path_scene, to_svg

DOCS = Path(__file__).resolve().parent.parent / "docs"
# A title, the entry in the OEIS, the steps, the other flags, and the length that is drawn.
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
]
LEFT_OUT = ("differential equation", "coefficients")
OPENING = """# Gallery

Classical models, each with its paths of one length and what `kernelproof solve` finds. All formulas
and pictures are the product's own output; `python tools/gallery.py` writes this page. The A-numbers
name the sequences in the [OEIS](https://oeis.org)."""


def _entry(title, entry, steps, settings, length):
    model = parse_model(steps.split(), **settings)
    flags = [f"--step {step}" for step in steps.split()]
    for name, value in settings.items():
        flags += [f"--{name} {one}" for one in (value if isinstance(value, list) else [value])]
    problem, picture = Problem(model), f"gallery/{entry}.svg"
    parts = [f"## {title} ({entry})", f"```sh\nkernelproof solve {' '.join(flags)}\n```"]
    parts += [f"![The paths of length {length}]({picture})", description(problem)]
    for stage in checked_results(ModelResults(problem)):
        if stage.name not in LEFT_OUT:
            parts += [stage.text, *(f"```math\n{row}\n```" for row in stage.rows)]
    scenes = [path_scene(path, default_colours(model)) for path in PathSet(model, length)]
    return parts, {picture: to_svg(gathered(scenes)) + "\n"}


def gallery():
    """Each file's text, by its path below docs/."""
    parts, files = [OPENING], {}
    for model in MODELS:
        text, pictures = _entry(*model)
        parts, files = parts + text, files | pictures
    return {"gallery.md": "\n\n".join(parts) + "\n", **files}


if __name__ == "__main__":
    for name, text in gallery().items():
        (DOCS / name).parent.mkdir(exist_ok=True)
        (DOCS / name).write_text(text, encoding="utf-8")
