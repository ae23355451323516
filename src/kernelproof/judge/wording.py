"""Put evidence into words. Mathematics stands between dollar signs."""

from collections.abc import Sequence

from kernelproof.algebra.fields.algebraic import Algebraic
from kernelproof.evaluate.witness import Witness
from kernelproof.expr.definitions import Length
from kernelproof.expr.ranges import IndexRange
from kernelproof.latex.printer import join, to_latex
from kernelproof.latex.tree import letters_of
from kernelproof.lexicon.letters import WHOLE_NUMBERS
from kernelproof.meaning.assertions import Assertion
from kernelproof.meaning.shapes import is_model_name
from kernelproof.notation.functions import write, write_growth
from kernelproof.notation.long_numbers import is_long, write_briefly
from kernelproof.notation.polynomials import raised
from kernelproof.prove.evidence import GrowthIn, Phrase, Proof, Raised, Setting, Trials, places


def words(phrase: Phrase) -> str:
    if len(phrase) == 1 and isinstance(phrase[0], str):
        return phrase[0]
    parts = []
    for part in phrase:
        if isinstance(part, str):
            parts.append(part)
        elif isinstance(part, IndexRange):
            parts.append(_range(part))
        else:
            parts.append(f"${_latex(part)}$")
    return "".join(parts)


def _latex(value: str | int | Algebraic | Raised | Setting | GrowthIn) -> str:
    match value:
        case Algebraic():
            return write(value)
        case Raised(base, exponent):
            return raised(_latex(base), str(exponent))
        case Setting(subject, image, onward):
            return join([_latex(subject), "\\ge" if onward else "=", _latex(image)])
        case GrowthIn(growth, index):
            return write_growth(growth, index)
    return str(value)


def _range(indices: IndexRange) -> str:
    shown = [f"${condition}$" for condition in indices.shown]
    if indices.natural:
        shown.append("$" + join([",".join(indices.natural), "\\ge0"]) + "$")
    lead = "integers " if shown and set(indices.indices) - WHOLE_NUMBERS else ""
    return lead + " and ".join([*shown, *(f"integers ${name}$" for name in indices.unbounded)])


def proof_words(proof: Proof) -> str:
    return ": ".join(words(phrase) for phrase in (proof.extent(), proof.method()) if phrase)


def trial_words(trials: Trials) -> str:
    series = ""
    if (agreement := trials.agreement) and agreement.variable is None:
        series = (
            f" in the first {agreement.order} rows and columns"
            if agreement.of_rows
            else f" to {agreement.order} digits"
        )
    elif agreement and agreement.variable:
        series = words((" as series, up to ", Raised(agreement.variable, agreement.order)))
    if not trials.relation.indices:
        return f"the sides agree{series}"
    spans = []
    for name in trials.relation.indices:
        values = [point[name] for point in trials.held]
        spans.append("$" + join([str(min(values)), "\\le", name, "\\le", str(max(values))]) + "$")
    how = f"{series}," if series else " exactly"
    skipped = ", where both sides are defined" if trials.skipped else ""
    if trials.skipped and not trials.relation.range.unstated:
        skipped += f", which they are not at {words(places(trials.skipped[:1]))}"
    cases = f"the {len(trials.held)} smallest cases, with {' and '.join(spans)}"
    if trials.further:
        cases += f", and in {len(trials.further)} more up to {words(places(trials.further[-1:]))}"
    return f"it holds{how} in {cases}{skipped}"


def witness_words(witness: Witness, assertion: Assertion, paths: Sequence[str] = ()) -> str:
    """`paths` are those that the left side counts there."""
    left, right = f"${write_briefly(witness.left)}$", f"${write_briefly(witness.right)}$"
    if witness.places is not None:
        left, right = (
            f"about ${_decimal(x, witness.places)}$" for x in (witness.left, witness.right)
        )
    if assertion.modulus is not None:
        right += f", modulo ${to_latex(assertion.modulus)}$,"
    at = f"at {words(places([witness.indices]))} " if witness.indices else ""
    subject = (
        f"the coefficient of ${write_monomial(witness.monomial, assertion)}$"
        if witness.monomial
        else "the value"
    )
    if witness.entry:
        subject += " in row {}, column {}".format(*witness.entry)
    gap = _gap(witness) if assertion.modulus is None else ""
    if not has_model_on_the_left(assertion):
        return f"{at}{subject} is {left} on the left, {right} on the right{gap}"
    named = f" (the {'paths' if paths[1:] else 'path'} {', '.join(paths)})" if paths else ""
    return f"{at}{subject} is {left} in the model{named}, {right} as printed{gap}"


def has_model_on_the_left(assertion: Assertion) -> bool:
    """Whether it gives a formula for something that the model counts."""
    is_counted = [is_model_name(side, assertion.scope) for side in assertion.sides]
    return is_counted == [True, False] and assertion.relation.sign == "="


def _gap(witness: Witness) -> str:
    """Two long numbers that are close look alike."""
    if witness.places is not None or not (is_long(witness.left) and is_long(witness.right)):
        return ""
    gap = witness.left - witness.right
    size = -gap if (gap.rational() or 0) < 0 else gap
    return "" if is_long(size) or not size else f" (a difference of ${write(size)}$)"


def _decimal(value: Algebraic, places: int) -> str:
    digits = (value * 10**places).integer() or 0
    units, decimals = divmod(abs(digits), 10**places)
    return f"{'-' if digits < 0 else ''}{units}.{decimals:0{places}}".rstrip("0").rstrip(".")


def write_monomial(monomial: Sequence[tuple[str, int]], assertion: Assertion) -> str:
    """With x for z², where the formula has x alone."""
    powers = {name: k for name, k in monomial if k} or dict(monomial[:1])
    letters, factors = letters_of(assertion.sides), []
    for name in assertion.scope.roles.ordered(powers):
        letter, power = name, powers[name]
        for key, short in assertion.scope.names.items():
            if not isinstance(short, Length) or short.base != name or name in letters:
                continue
            if key.letter in letters and powers[name] % short.power == 0:
                letter, power = key.letter, powers[name] // short.power
        factors.append(raised(letter, str(power)))
    return join(factors)
