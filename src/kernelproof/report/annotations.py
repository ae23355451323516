"""The faults as a code host shows them beside the source: SARIF 2.1.0, and GitHub's commands."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from kernelproof.judge.claims import Claim
from kernelproof.judge.report import Report
from kernelproof.latex.source import Source
from kernelproof.output.escape import capitalised, harmless, plain, shortened
from kernelproof.output.findings import PROMISES, origin, remarks, subject
from kernelproof.report.rounds import wording

SARIF_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {"refuted": "error", "malformed": "error", "unchecked": "note"}


def message(claim: Claim) -> str:
    notes = (plain(shortened(capitalised(note))) for note in (*remarks(claim), *origin(claim)))
    correction = f"\nIt should read: {claim.correction}" if claim.correction else ""
    return harmless(" ".join(notes) + correction)


def _from_here(path: Path) -> Path:
    """A code host knows a file by its path in the checkout."""
    inside = path.is_absolute() and path.is_relative_to(Path.cwd())
    return path.relative_to(Path.cwd()) if inside else path


def _artifact(path: Path) -> dict[str, str]:
    path = _from_here(path)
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
    """In SARIF, [words](target) is a link and {0} a placeholder."""
    text = harmless(text).replace("](", "] (")
    return {"text": re.sub(r"\{(\d+)\}", r"{ \1}", text)}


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
    for claim in _annotated(report, everything):
        verdict = claim.outcome.verdict
        fingerprint = hashlib.sha256(f"{claim.id}\n{wording(claim.text)}".encode()).hexdigest()
        result: dict[str, object] = {
            "ruleId": verdict,
            "level": _LEVELS[verdict],
            "message": _sarif_text(message(claim)),
            "locations": [_location(claim, folder)],
            "partialFingerprints": {"claim/v1": fingerprint},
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
            "shortDescription": {"text": f"The claim {promise}."},
            "defaultConfiguration": {"level": _LEVELS[verdict]},
        }
        for verdict, promise in PROMISES.items()
        if verdict in _LEVELS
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


def _annotated(report: Report, everything: bool) -> list[Claim]:
    claims = report.claims if everything else report.faults
    return [claim for claim in claims if claim.outcome.verdict in _LEVELS]


def workflow_command(level: str, text: str, **properties: object) -> str:
    """Write a command that GitHub Actions shows as an annotation.

    >>> print(workflow_command("error", "50%\\n::stop", file="a,b.tex"))
    ::error file=a%2Cb.tex::50%25%0A::stop
    """

    def escaped(value: object, special: str) -> str:
        return re.sub(f"[%\r\n{special}]", lambda m: f"%{ord(m[0]):02X}", harmless(str(value)))

    listed = ",".join(f"{key}={escaped(value, ':,')}" for key, value in properties.items())
    return f"::{level} {listed}::{escaped(text, '')}"


def github_lines(
    report: Report, folder: Path, accepted: Mapping[Claim, str], everything: bool = False
) -> Iterator[str]:
    """GitHub shows only the first few annotations of a step, so the root causes lead."""
    ranked = (cause.claim for cause in report.root_causes)
    for claim in dict.fromkeys((*ranked, *_annotated(report, everything))):
        known = f"\nAccepted: {accepted[claim]}" if claim in accepted else ""
        yield workflow_command(
            "error" if claim.outcome.is_fault and not known else "notice",
            message(claim) + known,
            file=_from_here(folder / claim.block.source.name).as_posix(),
            line=claim.first_line,
            endLine=claim.last_line,
            title=f"{claim.outcome.verdict}: {subject(claim)}",
        )
