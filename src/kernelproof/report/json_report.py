"""The verdicts as JSON. Keys may be added to this schema, and none renamed or removed."""

from collections.abc import Mapping

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.output.escape import plain
from kernelproof.report.certificate_checks import is_certified
from kernelproof.report.certificate_code import Names

SCHEMA = 1


def claim_data(
    claim: Claim, accepted: str | None = None, names: Names | None = None
) -> dict[str, object]:
    """The claims of one report may share `names`, so that a formula is looked at just once."""
    return {
        "id": claim.id,
        "kind": claim.block.kind,
        "file": claim.block.source.name,
        "first_line": claim.first_line,
        "last_line": claim.last_line,
        "text": claim.text.replace("\r\n", "\n").replace("\r", "\n"),
        "verdict": claim.outcome.verdict,
        "query": claim.outcome.is_query,
        "reason": plain(claim.outcome.reason),
        "correction": claim.correction,
        "follows_from": [cause.id for cause in claim.follows_from],
        "given": claim.given,
        "repair": claim.repair,
        "rewritten": claim.rewritten,
        "serves": [fault.id for fault in claim.serves],
        "true_of": claim.true_of and plain(claim.true_of),
        "paths": list(claim.paths),
        "accepted": accepted,
        "certified": is_certified(claim, names or Names()),
    }


def report_data(report: Report, accepted: Mapping[Claim, str] | None = None) -> dict[str, object]:
    from kernelproof.edition.markup import to_reread

    names, reasons = Names(), accepted or {}
    return {
        "schema": SCHEMA,
        "counts": report.counts,
        "theorems": [
            {"name": t.name, "status": t.status, "claims": [claim.id for claim in t.claims]}
            for t in report.theorems
        ],
        "root_causes": [
            {"id": c.claim.id, "affects": c.affects, "explains": [x.id for x in c.consequences]}
            for c in report.root_causes
        ],
        "reread": [
            {"file": s.source.name, "line": s.line, "text": s.text} for s in to_reread(report)
        ],
        "missing": [
            {
                "name": missing.name,
                "file": missing.claims[0].block.source.name,
                "line": missing.claims[0].first_line,
                "claims": len(missing.claims),
            }
            for missing in report.missing
        ],
        "warnings": report.document.warnings,
        "claims": [claim_data(claim, reasons.get(claim), names) for claim in report.claims],
    }
