"""The faults in SARIF 2.1.0, for code scanning and editors."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.source import Source
from kernelproof.output.escape import harmless
from kernelproof.output.findings import PROMISES
from kernelproof.report.annotations import LEVELS, annotated, from_here, message
from kernelproof.report.fingerprints import line_hashes
from kernelproof.report.rounds import wording

SARIF_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_ADVICE = {
    "refuted": "Redo the witness by hand, and apply the correction if there is one. To let a known "
    "finding stay, record it with kernelproof accept FILE:LINE --reason TEXT.",
    "malformed": "Look for a stray or missing bracket, sign or index where the message points.",
    "unchecked": "The message names the obstacle. If it is a name with no meaning, a spec can give "
    "one: kernelproof init PAPER drafts it.",
}


def _artifact(path: Path) -> dict[str, str]:
    path = from_here(path)
    relative = quote(path.as_posix(), errors="surrogateescape")
    return {"uri": path.as_uri() if path.is_absolute() else relative}


def _region(source: Source, start: int, stop: int) -> dict[str, int]:
    def column(offset: int) -> int:
        return offset - max(source.text.rfind(end, 0, offset) for end in "\r\n")

    return {
        "startLine": source.line_at(start),
        "startColumn": column(start),
        "endLine": source.line_at(stop),
        "endColumn": column(stop),
    }


def _location(claim: Claim, folder: Path) -> dict[str, object]:
    source = claim.block.source
    artifact, region = _artifact(folder / source.name), _region(source, *claim.span)
    return {"physicalLocation": {"artifactLocation": artifact, "region": region}}


def _sarif_text(text: str) -> dict[str, str]:
    """In SARIF, [words](target) is a link and {0} a placeholder, so each brace is doubled."""
    text = harmless(text).replace("](", "] (")
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _fixes(claim: Claim, folder: Path) -> list[object]:
    """A chain is put right as a whole, so its first fault carries all its edits."""
    chain, source = claim.chain, claim.block.source
    if not chain.edits or claim is not next((c for c in chain.claims if c.outcome.is_fault), None):
        return []
    replacements = [
        {"deletedRegion": _region(source, *edit.span), "insertedContent": {"text": edit.text}}
        for edit in sorted(chain.edits, key=lambda edit: edit.span)
    ]
    change = {"artifactLocation": _artifact(folder / source.name), "replacements": replacements}
    return [{"description": {"text": "Use the verified formula."}, "artifactChanges": [change]}]


def sarif_results(
    report: Report, folder: Path, accepted: Mapping[Claim, str], everything: bool = False
) -> Iterator[dict[str, object]]:
    """GitHub takes no notice of a suppression, so an accepted finding is listed only on request."""
    for claim in (c for c in annotated(report, everything) if everything or c not in accepted):
        verdict = claim.outcome.verdict
        fingerprint = hashlib.sha256(f"{claim.id}\n{wording(claim.text)}".encode()).hexdigest()
        hashes = line_hashes(claim.block.source)
        line_hash = hashes[min(claim.first_line, len(hashes)) - 1]
        result: dict[str, object] = {
            "ruleId": verdict,
            "level": "note" if claim in accepted else LEVELS[verdict],
            "message": _sarif_text(message(claim)),
            "locations": [_location(claim, folder)],
            "partialFingerprints": {"primaryLocationLineHash": line_hash, "claim/v1": fingerprint},
        }
        if claim.follows_from:
            result["relatedLocations"] = [
                {"id": k, **_location(cause, folder), "message": {"text": "It follows from this."}}
                for k, cause in enumerate(claim.follows_from, 1)
            ]
        if fixes := _fixes(claim, folder):
            result["fixes"] = fixes
        if claim in accepted:
            result["suppressions"] = [{"kind": "external", "justification": accepted[claim]}]
        yield result


def sarif_log(results: Sequence[object], errors: Sequence[str]) -> dict[str, object]:
    from importlib.metadata import version

    rules = [
        {
            "id": verdict,
            "name": f"{verdict.title()}Claim",
            "shortDescription": {"text": f"{verdict.title()} claim"},
            "fullDescription": {"text": f"The claim {promise}."},
            "help": {
                "text": f"{_ADVICE[verdict]} kernelproof explain FILE:LINE shows how it was read."
            },
            "defaultConfiguration": {"level": LEVELS[verdict]},
        }
        for verdict, promise in PROMISES.items()
        if verdict in LEVELS
    ]
    notifications = [{"level": "error", "message": _sarif_text(error)} for error in errors]
    driver = {"name": "kernelproof", "version": version("kernelproof"), "rules": rules}
    invocation = {"executionSuccessful": not errors, "toolExecutionNotifications": notifications}
    run = {
        "tool": {"driver": driver},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": list(results),
    }
    return {"$schema": SARIF_SCHEMA, "version": "2.1.0", "runs": [run]}
