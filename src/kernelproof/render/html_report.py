"""The verdicts as one web page."""

from __future__ import annotations

from kernelproof.render.escape import plain
from kernelproof.render.papers import common_context
from kernelproof.render.templates import Templates
from kernelproof.verify.report import Report


def html_report(report: Report, templates: Templates) -> str:
    return templates.render("report.html.j2", {**common_context(report), "plain": plain})
