"""A script with which a sceptic rechecks proofs and counterexamples, without kernelproof."""

import textwrap
from contextlib import suppress

from kernelproof.algebra.series.laurent import expand
from kernelproof.errors import InternalError, UnsupportedError
from kernelproof.evaluate.cases import counterexample
from kernelproof.evaluate.domains.asymptotic import leading_term
from kernelproof.evaluate.domains.normal_form import NormalForm
from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.output.templates import Templates
from kernelproof.prove import singularity
from kernelproof.prove.asymptotic import SameGrowth
from kernelproof.prove.evidence import Counterexample, Evidence
from kernelproof.prove.identity import SameNormalForm
from kernelproof.prove.printed_series import FirstTerms, WrongTerm
from kernelproof.report.certificate_checks import check_of
from kernelproof.report.certificate_code import Names, quoted
from kernelproof.report.certificate_names import Givens
from kernelproof.report.certificate_parts import parts_for

_TEMPLATE = "certificate.py.j2"
_NOT_GIVEN = ("abbreviation", "parameter", "defined")


def certificate(report: Report, templates: Templates) -> str:
    """The text of certificate.py. Each claim of the report is either checked there, or listed."""
    names, checks, left_out = Names(), list[tuple[str, str]](), list[tuple[str, str]]()
    for claim in report.claims:
        label = _label(claim, report)
        try:
            checks.append((quoted(label), check_of(claim, names)))
        except UnsupportedError as obstacle:
            left_out.append((quoted(label), quoted(str(obstacle))))
            continue
        # Where only series give a side its value, writing the check has tried the evidence.
        with suppress(UnsupportedError):
            if not all(map(_is_borne_out, claim.outcome.evidence)):
                raise InternalError(
                    f"this is a bug in kernelproof: {label}, but not by its evidence"
                )
    givens, code = Givens(names), "\n".join(code for _, code in checks)
    entries = givens.used_in(code)
    parts = parts_for("\n".join([code, *(str(entry["body"]) for entry in entries)]))
    own_letters = (letter for part in parts for letter in part.letters)
    calls = [(label, f"_CLAIMS[{k}][1]() or True") for k, (label, _) in enumerate(checks)]
    of_names = quoted("the closed forms of the names"), "all(c() or True for _, c in _NAMES)"
    context = {
        "letters": list(map(quoted, sorted({*names.letters, *own_letters}))),
        "identifiers": sorted(name for name, code in names.letters.items() if code == name),
        "parts": [part.file for part in parts],
        "names": entries,
        "path_models": list(givens.models.values()),
        "claim_checks": checks,
        "left_out": left_out,
        # What a template of format 1 asks for.
        "models": [],
        "given": [],
        "checks": [of_names, *calls],
    }
    script = templates.render(_TEMPLATE, context)
    is_plain = not parts and all(entry["kind"] not in ("given", "defined") for entry in entries)
    if "FORMAT = 3" in (lines := script.splitlines()) or ("FORMAT = 2" in lines and is_plain):
        return script
    # A template of format 2 has no place for the parts. It still lists what is taken as given.
    taken = (x for x in entries if x["kind"] not in _NOT_GIVEN and not x["model"])
    listed = [entry | {"code": "_", "kind": "given", "body": "0"} for entry in taken]
    calling = {"names": listed, "path_models": [], "claim_checks": context["checks"]}
    old = templates.render(_TEMPLATE, context | calling)
    return _migrated(old, templates.render(f"shipped/{_TEMPLATE}", context))


def _migrated(old: str, new: str) -> str:
    """An older template runs the new checks. A function keeps the names of the two apart."""
    checker_and_data = textwrap.indent(new.rpartition("\nif __name__")[0], "    ")
    ending = "    return GIVEN, CHECKS\n\n\n_NAMES, _CLAIMS = _format_3()\n\n"
    return f"def _format_3():\n{checker_and_data}\n{ending}{old}"


def _label(claim: Claim, report: Report) -> str:
    source = claim.block.source
    place = "line " if source is report.document.main else f"{source.name}:"
    link = f", link {claim.index + 1}" * (len(claim.chain.claims) > 1)
    return f"{place}{claim.first_line}{link}, {claim.outcome.verdict}"


def _is_borne_out(evidence: Evidence) -> bool:
    """Whether our own evaluator finds what the evidence says, as far as that is cheap to see."""
    relation = evidence.relation
    evaluate = NormalForm(relation.roles).function
    match evidence:
        case SameNormalForm(value=value):
            return all(evaluate(side) == value for side in relation.sides)
        case FirstTerms(function=function, printed=printed):
            gap = evaluate(function) - printed.value
            return not gap or expand(gap, printed.name).valuation() > printed.last
        case Counterexample(witness=witness):
            evaluate = NormalForm.at_point(relation.roles, witness.indices).function
            if isinstance(evidence, WrongTerm):
                values = [evaluate(evidence.function), evidence.printed.value]
                values = values if evidence.function is relation.left else values[::-1]
            else:
                values = list(map(evaluate, relation.sides))
            for name, power in witness.monomial:
                values = [expand(value, name)[power] for value in values]
            return values == [witness.left, witness.right] and witness.left != witness.right
        case singularity.NearestSingularity(true=true) | singularity.OtherSingularity(true=true):
            return singularity.prove(relation, true.name, true.power) == evidence
        case SameGrowth(index=index, leading=leading):
            terms = (leading_term(side, relation.roles, index) for side in relation.sides)
            return all(term == leading for term in terms)
    return counterexample(relation, relation.range.points(1)[:2]) is None
