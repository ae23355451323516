"""Verdicts as a piece of HTML for a notebook. It has no script, and no style but its own."""

from collections.abc import Sequence

from markupsafe import Markup

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.output import mathml
from kernelproof.output.escape import capitalised, harmless
from kernelproof.output.findings import Overview, counted, origin, remarks
from kernelproof.report.html_report import formulas

# Each can be read on a light page and on a dark one.
_COLOURS = {"proved": "#2e8b57", "checked": "#1e88a8", "refuted": "#d9403a", "malformed": "#d9403a"}
# These classes keep MathJax from running a stranger's text between dollar signs.
_BOX = Markup('<div class="tex2jax_ignore mathjax_ignore">{}</div>')
_CLAIM = Markup(
    '<div style="border-left:3px solid {colour};margin:.7em 0;padding-left:.8em">'
    '<b style="color:{colour}">{label}</b> <code>{place}</code>'
    "{formulas}<div>{reason}</div></div>"
)
_FORMULA = Markup('<div style="overflow:auto hidden;padding:.3em 0"><small>{}</small> {}</div>')


def _claim(claim: Claim) -> Markup:
    outcome, (printed, corrected) = claim.outcome, formulas(claim)
    shown = [("printed" if corrected else "", printed), ("corrected", corrected)]
    return _CLAIM.format(
        colour=_COLOURS.get(outcome.verdict, "#888"),
        label="query" if outcome.is_query else outcome.verdict,
        place=harmless(f"{claim.block.source.name}:{claim.first_line}"),
        formulas=Markup().join(_FORMULA.format(*pair) for pair in shown if pair[1]),
        reason=mathml.prose(" ".join(map(capitalised, [*remarks(claim), *origin(claim)]))),
    )


def claims_html(claims: Sequence[Claim]) -> Markup:
    return _BOX.format(Markup().join(map(_claim, claims)))


def report_html(report: Report) -> Markup:
    """The upshot, the faults and the queries. The other claims are folded away."""
    overview, urgent = Overview(report), dict.fromkeys((*report.faults, *report.queries))
    counts = ", ".join(f"{n} {verdict}" for verdict, n in report.counts.items() if n)
    upshot = harmless(f"{overview.on_theorems} {overview.on_faults}".strip())
    parts = [Markup("<p><b>{}</b><br>{}</p>").format(upshot, counts), claims_html(list(urgent))]
    if rest := [claim for claim in report.claims if claim not in urgent]:
        title = counted(len(rest), "other claim" if urgent else "claim")
        folded = Markup("<details><summary>{}</summary>{}</details>")
        parts.append(folded.format(title, claims_html(rest)))
    return _BOX.format(Markup().join(parts))
