"""Papers of several files, archives and encodings, and what a paper must not reach."""

import gzip
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest
from support import needs_tex

from kernelproof.errors import InputError, LimitError
from kernelproof.latex import archives
from kernelproof.latex.assets import assets_of
from kernelproof.latex.manuscript import open_manuscript
from kernelproof.report.checking import check_paper

WRONG, RIGHT = r"\[ \sq{1+z}=1+3z+z^2 \]", r"\[ \sq{1+z}=1+2z+z^2 \]"
PAPER = {
    "paper.tex": "\\documentclass{article}\\usepackage{amsmath,mine}\n\\begin{document}\n"
    "\\input{parts/one}\\include{absent}\n\\[1+1=2\\]\n\\end{document}\n",
    "mine.sty": "\\def\\sq#1{(#1)^2}\\setbox0\\hbox{$1=2$}\\endinput\n\\def\\sq{}",
    "parts/one.tex": f"Words.\n{WRONG}\n\\subfile{{parts/two}}\n",
    "parts/two.tex": "\\documentclass[../paper]{subfiles}"
    "\\begin{document}\\input three\n\\end{document}",
    "parts/three.tex": "\\[2+2=4\\]",
}
SPEC = "format = 1\n[[part]]\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def pack(path, files):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        return path
    with tarfile.open(path, "w" if path.suffix == ".tar" else "w:gz") as tar:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            tar.addfile(member, io.BytesIO(text.encode()))
    return path


def texts(path):
    document = open_manuscript(path).read()
    return [block.text for block in document.blocks], document.warnings


def run(*arguments):
    command = [sys.executable, "-m", "kernelproof", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


@pytest.mark.parametrize("given", ["file", "folder", "p.zip", "p.tar.gz", "p.tar", "2401.00001"])
@pytest.mark.parametrize("top", ["", "my paper/"])
def test_each_packaging_gives_the_same_claims(given, top, tmp_path):
    files = {top + name: text for name, text in PAPER.items()}
    write(tmp_path, {"kernelproof.toml": SPEC})
    if given in ("file", "folder"):
        write(tmp_path, files)
        path = tmp_path / top / "paper.tex" if given == "file" else tmp_path
    else:
        path = pack(tmp_path / given, {**files, "__MACOSX/._paper.tex": "\0"})
    report = check_paper(path, tmp_path / "kernelproof.toml").report
    assert [(c.block.source.name, c.first_line, c.outcome.verdict) for c in report.claims] == [
        ("parts/one.tex", 2, "refuted"),
        ("parts/three.tex", 1, "proved"),
        ("paper.tex", 4, "proved"),
    ]
    assert report.document.warnings == [
        "paper.tex:3: absent is missing; the rest is checked without it"
    ]


@pytest.mark.parametrize(("name", "encoding"), [("Erdős", "utf-8"), ("Möbius", "cp437")])
def test_a_zip_that_does_not_say_how_its_names_are_encoded(name, encoding, tmp_path):
    spelt = name.encode(encoding)
    blank = "x" * len(spelt)
    files = {"main.tex": rf"\documentclass{{a}}\input{{{name}}}", f"{blank}.tex": "$a$"}
    path = pack(tmp_path / "p.zip", files)
    path.write_bytes(path.read_bytes().replace(blank.encode(), spelt))
    assert texts(path) == (["$a$"], [])


@pytest.mark.parametrize(
    ("main", "found", "warning"),
    [
        (r"\includeonly{b}\include{a}\include{b}", "b", "a is left out by \\includeonly"),
        (r"\input{a}\input{self}", "as", "self is being read already"),
        (r"\subimport{none/}{a}\input b", "b", "none/a is missing"),
        (r"\includepdf[pages=-]{scan}$m$", "m", "what \\includepdf{scan} brings in is not checked"),
        (r"\begin{tabular}{ll}\input{rows}\end{tabular}", "", "this table lies in several files"),
        (r"\usepackage{endless}$m$", "m", "endless.sty expands to too many tokens"),
        (r"\documentclass{damaged}$m$", "m", "damaged.cls cannot be read"),
    ],
)
def test_what_is_skipped_gets_a_warning(main, found, warning, tmp_path):
    files = {"a.tex": "$a$", "b.tex": "$b$", "self.tex": r"$s$\input{self}", "damaged.cls": "%PDF-"}
    files |= {"endless.sty": r"\def\y{" + "z" * 999 + r"\y}" + r"\y" * 50, "rows.tex": r"1&2\\3&4"}
    blocks, warnings = texts(write(tmp_path, {**files, "main.tex": main}) / "main.tex")
    assert "".join(blocks).replace("$", "") == found
    assert [warning in line for line in warnings] == [True]


def test_a_subfile_by_itself_has_the_preamble_of_its_main_file(tmp_path):
    main = r"\documentclass{article}\def\two{2}\begin{document}\[1=0\]\subfile{part}\end{document}"
    part = r"\documentclass[main]{subfiles}\begin{document}\[1+1=\two\]\end{document}"
    report = check_paper(write(tmp_path, {"main.tex": main, "part.tex": part}) / "part.tex").report
    assert [claim.outcome.verdict for claim in report.claims] == ["proved"]


@pytest.mark.parametrize(
    ("style", "formula"),
    [(r"\def\qty#1{(#1+1)}", r"2\qty{3}=8"), (r"\def\matrixquantity{}\def\qty{?}", r"2\qty(3)=6")],
)
def test_a_copy_of_a_known_package_is_told_from_the_authors_own(style, formula, tmp_path):
    write(tmp_path, {"physics.sty": style, "p.tex": rf"\usepackage{{physics}}\[{formula}\]"})
    (claim,) = check_paper(tmp_path / "p.tex").report.claims
    assert claim.outcome.verdict == "proved"


def test_one_compressed_file(tmp_path):
    write(
        tmp_path,
        {"2401.00001.gz": gzip.compress(b"$a$ \\input{beside}", mtime=0), "beside.tex": "$b$"},
    )
    assert texts(tmp_path / "2401.00001.gz")[0] == ["$a$"]


@pytest.mark.parametrize(
    ("files", "expected", "note"),
    [
        ({"a.tex": "$a$", "b.tex": "$b$ \\input{c}", "c.tex": "$c$"}, "abc", "read in turn"),
        ({"letter.tex": "\\documentclass{a}", "z.tex": "\\documentclass{a}$z$"}, "z", "not letter"),
        ({"a.tex": "\\documentclass{a}$a$ $a$", "main.tex": "\\documentclass{a}$m$"}, "m", "not a"),
        ({"a.tex": "%\\documentclass{a}\n$a$", "b.tex": "\\documentclass{a}$b$"}, "b", ""),
        ({"f.tex": "\\documentclass{standalone}$f$", "g.tex": "\\documentclass{a}$g$"}, "g", ""),
        ({"h.tex": "\\documentclass{a}", "i.tex": "\\input{h}\\begin{document}$i$"}, "i", ""),
        ({"a.tex": "\\inputfrom{b/}{c}$a$", "b/c.tex": "$c$"}, "ca", ""),
    ],
)
def test_finding_the_root(files, expected, note, tmp_path):
    found, warnings = texts(write(tmp_path, files))
    assert "".join(found).replace("$", "") == expected
    assert [note in warning for warning in warnings] == [True] * bool(note)


@pytest.mark.parametrize(
    "name",
    ["../secret", "sub/../../secret", "ABSOLUTE", "link", "out/secret", "..\\secret", ".hidden"],
)
def test_input_stays_in_the_folder(name, tmp_path):
    name = name.replace("ABSOLUTE", str(tmp_path / "secret"))
    main = f"\\input{{{name}}}\\usepackage{{{name}}}$\\x$"
    outside = {"secret.tex": "$s$", "secret.sty": "$s$", "p/.hidden.tex": "$s$"}
    write(tmp_path, {**outside, "p/main.tex": main, "p/sub/a.txt": ""})
    for link, target in (("link.tex", "secret.tex"), ("link.sty", "secret.sty"), ("out", ".")):
        (tmp_path / "p" / link).symlink_to(tmp_path / target)
    for given in (tmp_path / "p", tmp_path / "p" / "main.tex"):
        manuscript = open_manuscript(given)
        document = manuscript.read()
        assert [source.name for source in document.sources] == ["main.tex"]
        assert len(document.warnings) == 1
        assert list(assets_of(manuscript, document).files) == ["sub/a.txt"]


def test_odd_files_are_warned_of(tmp_path):
    main = "\\input{main}\\input{pipe}\\input{loop}\\input{word}\\input{" + "n" * 5000 + "}$a$"
    write(tmp_path, {"main.tex": main, "word.tex": "%PDF-1.4"})
    os.mkfifo(tmp_path / "pipe.tex")
    (tmp_path / "loop.tex").symlink_to("loop.tex")
    found, warnings = texts(tmp_path / "main.tex")
    assert (found, len(warnings)) == (["$a$"], 5)


@pytest.mark.parametrize("name", ["p.zip", "p.tar.gz"])
def test_members_stay_in_the_archive(name, tmp_path):
    outside = {
        "../up.tex": "$u$",
        f"{tmp_path}/abs.tex": "$b$",
        "C:/w.tex": "$w$",
        "..\\v.tex": "$v$",
    }
    main = "\\documentclass{a}\\input{../up}\\input{beside}$a$"
    folder = write(tmp_path / "in", {"beside.tex": "$s$"})
    found, warnings = texts(pack(folder / name, {**outside, "main.tex": main}))
    assert (found, len(warnings)) == (["$a$"], 6)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["beside.tex", "in", name]


def test_links_in_an_archive_are_left_out(tmp_path):
    write(tmp_path, {"main.tex": "\\input{link}$a$", "secret.tex": "$s$"})
    (tmp_path / "link.tex").symlink_to(tmp_path / "secret.tex")
    with tarfile.open(tmp_path / "p.tar", "w") as tar:
        for name in ("main.tex", "link.tex"):
            tar.add(tmp_path / name, name)
    found, warnings = texts(tmp_path / "p.tar")
    assert found == ["$a$"]
    assert "'link.tex' is not a plain file" in warnings[0]


@pytest.mark.parametrize("name", ["p.zip", "p.tar.gz"])
@pytest.mark.parametrize(("limit", "value"), [("MAX_ARCHIVE_BYTES", 50_000), ("MAX_MEMBERS", 2)])
def test_limits_of_an_archive(name, limit, value, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, limit, value)
    with pytest.raises(LimitError, match="more than the limit"):
        open_manuscript(pack(tmp_path / name, {f"{k}.tex": " " * 20_000 for k in range(3)}))


def test_limits_of_a_file(tmp_path):
    write(tmp_path, {"main.tex": "\\input{big}$a$", "big.tex": " " * 10_000_001})
    with pytest.raises(LimitError, match="limit of 10 MB"):
        open_manuscript(tmp_path / "big.tex")
    found, (warning,) = texts(tmp_path / "main.tex")
    assert found == ["$a$"]
    assert "limit of 10 MB" in warning


@pytest.mark.parametrize(
    "data",
    [
        b"%PDF-1.5\n",
        gzip.compress(b"%PDF-1.5\n", mtime=0),
        b"\xd0\xcf\x11\xe0..",
        b"\x89PNG\0\1\2\3\4",
    ],
)
def test_other_formats_ask_for_the_latex(data, tmp_path):
    with pytest.raises(InputError, match="please give the LaTeX source"):
        open_manuscript(write(tmp_path, {"paper": data}) / "paper")


@pytest.mark.parametrize(("member", "cause"), [("word/document.xml", "Word"), ("a.pdf", "no .tex")])
def test_a_zip_without_latex(member, cause, tmp_path):
    with pytest.raises(InputError, match=f"{cause} file; please give the LaTeX source"):
        open_manuscript(pack(tmp_path / "p.zip", {member: ""}))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1", "cp1252"]
)
def test_encodings_give_the_same_verdicts_and_keep_their_bytes(encoding, ending, tmp_path):
    lines = [
        "\\usepackage[ascii]{inputenc}% é",
        "Café \\",
        "\\[ (1+z)²=1+{}z+ %",
        "z² \\]",
        "$2×2=4$",
    ]
    wrong, right = (ending.join(lines).replace("{}", k).encode(encoding) for k in "32")
    write(tmp_path, {"p.tex": wrong, "kernelproof.toml": SPEC})
    report = check_paper(tmp_path / "p.tex").report
    assert [(c.first_line, c.last_line, c.outcome.verdict) for c in report.claims] == [
        (3, 4, "refuted"),
        (5, 5, "proved"),
    ]
    assert report.document.main.encode(report.corrected(report.document.main)) == right


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    wrong, right = (b"Caf\xe9 " + f"\\[ (1−z)²=1−{k}z+z² \\]".encode() for k in "32")
    write(tmp_path, {"p.tex": wrong, "kernelproof.toml": SPEC})
    report = check_paper(tmp_path / "p.tex").report
    assert report.document.main.encode(report.corrected(report.document.main)) == right


@pytest.mark.skipif(shutil.which("patch") is None, reason="needs patch")
def test_the_patch_of_an_archive_applies_to_its_files(tmp_path):
    write(tmp_path, {"kernelproof.toml": SPEC})
    paper, out = pack(tmp_path / "p.zip", PAPER), tmp_path / "out"
    assert run("build", paper, "--out", out, "--no-pdf").returncode == 0
    assert RIGHT in (out / "corrected" / "parts" / "one.tex").read_text()
    unpacked = write(tmp_path / "unpacked", {**PAPER, "kernelproof.toml": SPEC})
    subprocess.run(["patch", "-p0", "-i", out / "errata.patch"], cwd=unpacked, check=True)
    result = run("check", unpacked, "--format", "json")
    assert [claim["verdict"] for claim in json.loads(result.stdout)["claims"]] == ["proved"] * 3


def test_a_formula_that_runs_out_of_its_file_is_not_judged(tmp_path):
    write(tmp_path, {"p.tex": "\\input{a}=3\\]", "a.tex": "\\[1+1", "kernelproof.toml": SPEC})
    assert [c.outcome.verdict for c in check_paper(tmp_path / "p.tex").report.claims] == [
        "unchecked"
    ]


@pytest.mark.slow
@needs_tex
def test_a_packed_paper_is_marked_up_in_place(tmp_path):
    one = "Some running words. " * 10 + WRONG + "\\input{parts/absent}"
    write(tmp_path, {"kernelproof.toml": SPEC})
    paper = pack(tmp_path / "p.tar.gz", {**PAPER, "parts/one.tex": one})
    result = run("build", paper, "--out", tmp_path / "out")
    assert result.returncode == 0
    assert "does not compile" not in result.stderr
    assert "\\kpdel" in (tmp_path / "out" / "diff" / "parts" / "one.tex").read_text()
    assert (tmp_path / "out" / "diff.pdf").read_bytes().startswith(b"%PDF")
