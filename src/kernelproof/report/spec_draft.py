"""What was inferred from a paper, written as a spec for a person to finish."""

import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

from kernelproof.algebra.series.conic import parametrise
from kernelproof.errors import LimitError, UnsupportedError
from kernelproof.expr.definitions import Fixed, Length, Levels, Parameter
from kernelproof.judge.claims import Chain
from kernelproof.judge.report import Report
from kernelproof.latex.text import plain_text
from kernelproof.meaning.model_names import radical_of
from kernelproof.meaning.scope import pattern_of, spelling
from kernelproof.meaning.spec import FORMAT
from kernelproof.meaning.syntax import sole_expression
from kernelproof.models.recursions import SolvedRecursions
from kernelproof.models.step_sets import StepSet, steps_of
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.output.escape import harmless, plain
from kernelproof.output.findings import counted
from kernelproof.process.limits import limited

_MAX_LISTED = 40
_WIDTH = 98


def spec_draft(report: Report) -> str:
    """As it stands, the draft gives the verdicts that no spec gives."""
    lines = [
        _comment(f"What the names mean in {report.document.main.name}."),
        f"format = {FORMAT}",
        "",
        "# In this part the paper's own recursions, equations and abbreviations give the meanings.",
        "[[part]]",
        'id = "inferred"',
        "infer = true",
        *_given(report),
        *_unknown(report),
        *_models(report),
    ]
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    text = harmless(text).rstrip()
    return f"# {text if len(text) <= _WIDTH else text[: _WIDTH - 1] + '…'}"


def _given(report: Report) -> Iterator[str]:
    taken = [claim for claim in report.claims if claim.outcome.verdict == "definition"]
    yield from ("#", "# Taken as given:" if taken else "# Nothing was found that defines a name.")
    for section, claims in groupby(taken, key=lambda claim: claim.block.section):
        if section is not None:
            yield _comment(f"  {plain_text(section.title)}")
        for claim in claims:
            role = plain(claim.outcome.reason).removeprefix("it is ").removeprefix("it ")
            yield _comment(f"    line {claim.first_line}, {role}:  {' '.join(claim.text.split())}")


def _unknown(report: Report) -> Iterator[str]:
    """A question for each name with no meaning, the one that most claims wait for first."""
    if report.missing:
        yield from ("#", "# Still without a meaning, so that claims stay unchecked.")
        yield '# For a sequence, fill in a name such as "catalan", or a b-file, and remove "#?".'
        yield "[part.names]"
    for missing in report.missing[:_MAX_LISTED]:
        held = counted(len(missing.claims), "claim")
        yield _comment(f"    {missing.name}, at line {missing.claims[0].first_line}: {held}")
        pattern = (node := sole_expression(missing.name)) and pattern_of(node)
        if pattern and pattern.indices and not any(pattern.key.slots):
            yield f'#? {harmless(_toml(missing.name))} = ""'


def _models(report: Report) -> Iterator[str]:
    """A model and a part for each set of recursions that describes steps."""
    users: dict[SolvedRecursions, list[Chain]] = {}
    for chain in report.chains:
        for meaning in chain.scope.names.values():
            if isinstance(meaning, Levels) and isinstance(meaning.solved, SolvedRecursions):
                users.setdefault(meaning.solved, []).append(chain)
    offered: list[str] = []
    for number, (solved, chains) in enumerate(users.items(), 1):
        with suppress(LimitError), limited():
            if solved.length == LENGTH and (steps := steps_of(solved)) is not None:
                offered += _part(f"paths{number}", steps, solved, chains)
    yield ""
    yield "# With a model, the paper's recursions are checked too, and no longer taken as given."
    if offered:
        yield '# These steps were read off the recursions. Compare them with the text; remove "#>".'
    else:
        yield "# To state one, follow this pattern:"
        offered = _PATTERN
    yield from (f"#> {harmless(line)}".rstrip() for line in offered)


_PATTERN = [
    "",
    "[model.dyck]",
    'steps = ["U=1", "D=-1"]',
    "",
    "[[part]]",
    'model = "dyck"',
    'section = "The title of its first section"',
    "",
    "[part.names]",
    'f_j = { is = "level" }',
    '"F(u)" = { is = "levels" }',
]


def _part(name: str, steps: StepSet, solved: SolvedRecursions, chains: list[Chain]) -> list[str]:
    settings: dict[str, object] = {
        "steps": steps.steps,
        "forbid": steps.forbid or None,
        "start_after": steps.start_after or None,
        "floor": "none" if steps.floor is None else steps.floor or None,
        "ceiling": steps.ceiling,
    }
    lines = ["", f"[model.{name}]", *_entries(settings), "", "[[part]]"]
    section = chains[0].block.section
    title = plain_text(section.title) if section else None
    lines += _entries({"model": name, "section": title, "infer": True})
    if section is None:
        lines.append('# The paper has no section here: remove the part "inferred" above.')
    names: dict[str, dict[str, object]] = {}
    for key, meaning in (item for chain in chains for item in chain.scope.names.items()):
        if isinstance(meaning, Length) and meaning.base == LENGTH:
            names[key.letter] = {"is": "length", "power": meaning.power}
        elif isinstance(meaning, Parameter) and _is_the_models(meaning, solved):
            names[key.letter] = {"is": "parameter"}
        elif isinstance(meaning, Levels) and meaning.solved is solved:
            names[spelling(key)] = {"is": "level", "last": steps.last[meaning.last or ""]}
        elif isinstance(meaning, Fixed) and meaning.solved is solved:
            side = "above" if meaning.direction else None
            if meaning.calls[1] == (LEVEL,):
                last = steps.last[meaning.last or ""]
                names[f"{spelling(key)}({LEVEL})"] = {"is": "levels", "last": last, "side": side}
    lines += ["", "[part.names]"]
    return lines + [f"{_toml(n)} = {{ {', '.join(_entries(e))} }}" for n, e in names.items()]


def _is_the_models(parameter: Parameter, solved: SolvedRecursions) -> bool:
    try:
        return parameter.value == parametrise(radical_of(solved)).parameter
    except UnsupportedError:
        return False


def _entries(values: dict[str, object]) -> list[str]:
    return [f"{key} = {_toml(value)}" for key, value in values.items() if value is not None]


def _toml(value: object) -> str:
    """JSON's strings, numbers and lists are TOML's too."""
    return json.dumps(value, ensure_ascii=False)
