"""What the names of a certificate stand for, and the path models that it checks them against."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field

from kernelproof.algebra.fields.algebraic import variable
from kernelproof.algebra.fields.univariate import degree
from kernelproof.errors import UnsupportedError
from kernelproof.expr import definitions as d
from kernelproof.expr.nodes import Formula
from kernelproof.models.solution import SolvedModel
from kernelproof.models.variables import LENGTH, LEVEL
from kernelproof.report.certificate_code import Names, closed_forms, quoted

# The most layers of a model that the script counts, and its longest step or farthest bound.
_MAX_LAYERS, _MAX_LEVEL = 12, 20
_CHECKED_KINDS = ("family", "level", "levels", "marks", "root", "factor")


def definition_of(meaning: Hashable, names: Names) -> str:
    """The code of a name, unless that is a closed form."""
    if isinstance(meaning, Formula):
        return names.bodies[meaning]
    return names.defined[meaning].code if meaning in names.defined else ""


def used_in(code: str, names: Names) -> list[Hashable]:
    """The names on which some code rests, each after those that it needs at once."""
    used, pending = set[Hashable](), [code]
    while pending:
        text = pending.pop()
        for meaning, label in names.labels.items():
            if meaning not in used and names.label(meaning, label) in text:
                used.add(meaning)
                pending.append(definition_of(meaning, names))
    return [meaning for meaning in names.labels if meaning in used]


@dataclass
class Givens:
    """The template's entries for names and for models. Each text in them is Python."""

    names: Names
    models: dict[SolvedModel, dict[str, object]] = field(default_factory=dict)

    def used_in(self, code: str) -> list[dict[str, object]]:
        return [
            self._entry(meaning, self.names.labels[meaning])
            for meaning in used_in(code, self.names)
        ]

    def _entry(self, meaning: Hashable, label: str) -> dict[str, object]:
        letter, code = self.names.letter, self.names.label(meaning, label)
        entry: dict[str, object] = {"code": code, "kind": "abbreviation", "indices": "", "model": 0}
        if isinstance(meaning, Formula):
            indices = ", ".join(map(letter, meaning.indices))
            return entry | {"body": self.names.bodies[meaning], "indices": indices}
        if not isinstance(meaning, d.Definition):
            body, given = self.names.defined[meaning]
            kind = "given" if given else "defined"
            return entry | {"kind": kind, "body": body, "label": quoted(f"{label} is {given}")}
        body = ", ".join(map(self.names.value, closed_forms(meaning)))
        entry |= {"label": quoted(f"{label} is {meaning.description}"), "body": body}
        match meaning:
            case d.Length():
                return entry
            case d.Parameter():
                conic = meaning.conic()
                image = self.names.value(variable(LEVEL) / conic.phi(LEVEL), {LEVEL: code})
                power = f"{letter(conic.length)}**{conic.period}"
                return entry | {"kind": "parameter", "equation": f"{power}, {image}"}
            case d.RecurrentSequence() | d.StandardSequence():
                body = f"{letter(d.COUNTER)}, {body}, first={getattr(meaning, 'first', 0)}"
                return entry | {"kind": "sequence", "body": body}
            case d.Levels():
                entry |= {"kind": "family", "body": f"{letter(LEVEL)}, {body}"}
            case d.Fixed(kind=kind, level=level, direction=side, small=is_small):
                entry |= {"kind": kind, "level": level, "side": side, "is_small": is_small}
                entry |= {"marker": quoted(meaning.marker)}
        assert isinstance(meaning, d.Fixed | d.Levels)
        if isinstance(solved := meaning.solved, SolvedModel) and entry["kind"] in _CHECKED_KINDS:
            with suppress(UnsupportedError):
                self.models[solved] = self.models.get(solved) or self._model(solved)
                entry["model"] = list(self.models).index(solved) + 1
        return entry | {"last": quoted(meaning.last or "")}

    def _model(self, solved: SolvedModel) -> dict[str, object]:
        model, derivation, layers = solved.model, solved.derivation, solved.layers(None)
        levels = (model.floor, model.ceiling, *(step.rise for step in model.steps))
        is_small = len(layers) <= _MAX_LAYERS and all(abs(k or 0) <= _MAX_LEVEL for k in levels)
        is_plain = not model.level_rules and not any(step.family for step in model.steps)
        if not (is_small and is_plain and model.allows(0)):
            raise UnsupportedError("the script cannot count the paths of this model")
        letters = {name: self.names.letter(name) for name in (LENGTH, LEVEL, *model.markers)}
        steps = [(s, letters[s.marker] if s.marker else 1) for s in model.steps]

        def halves(layer: str) -> str:
            return ", ".join(self.names.value(derivation.half([layer], side)) for side in (1, -1))

        return {
            "steps": [f"{quoted(s.name)}: ({s.length}, {s.rise}, {weight})" for s, weight in steps],
            "forbid": f"[{', '.join(map(quoted, model.forbid))}]",
            "marks": [f"({quoted(word)}, {letters[marker]})" for word, marker in model.marks],
            "start": quoted(model.start_after),
            "floor": model.floor,
            "ceiling": model.ceiling,
            "layers": [(quoted(layer), halves(layer)) for layer in layers],
            "is_quadratic": derivation.is_strip or degree(derivation.equations.kernel, LEVEL) <= 2,
        }
