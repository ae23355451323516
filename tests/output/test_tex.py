"""TeX's guards, tried on files that the tests make."""

import pytest
from support import needs_tex

from kernelproof.output.tex import TexError, typeset

pytestmark = [pytest.mark.slow, needs_tex]


def run(body, preamble="", **options):
    text = rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    return typeset("paper.tex", {"paper.tex": text.encode(), "own.tex": b"Own."}, **options)


def test_a_paper_reads_its_own_files_and_the_fonts_that_tex_makes():
    assert run(r"\input{own} \textsc{é}", r"\usepackage[T1]{fontenc}").startswith(b"%PDF")


@pytest.mark.parametrize(
    "body",
    [
        r"\input{FOLDER/private}",
        r"\input{\string$PRIVATE/private}",
        r"\immediate\pdfobj stream file{FOLDER/private.tex}x",
        r"\pdffiledump length 5{\string$PRIVATE/private.tex}",
        r"\input{\string$PRIVATE/private}\undefined",
    ],
)
def test_nothing_outside_its_folder_reaches_the_output(body, tmp_path, monkeypatch):
    (tmp_path / "private.tex").write_text(r"\errmessage{confidential}")
    monkeypatch.setenv("PRIVATE", str(tmp_path))
    with pytest.raises(TexError) as raised:
        run(body.replace("FOLDER", str(tmp_path)))
    assert "confidential" not in str(raised.value)


def test_it_runs_no_command_and_writes_nowhere_else(tmp_path):
    run(rf"\immediate\write18{{touch {tmp_path}/ran}}x")
    with pytest.raises(TexError):
        run(rf"\immediate\openout5={tmp_path}/written.tex x")
    assert list(tmp_path.iterdir()) == []


def test_an_endless_paper_is_stopped():
    with pytest.raises(TexError, match="took more than 1 s"):
        run(r"\def\again{\again}\again", time_limit=1)


def test_a_failure_quotes_the_error():
    with pytest.raises(TexError, match=r"paper\.tex:1: Undefined control sequence"):
        run(r"\nonsense")
