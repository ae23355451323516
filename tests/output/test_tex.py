"""TeX's guards, tried on files that the tests make."""

import shutil

import pytest
from support import needs, needs_tex, text_of

from kernelproof.latex.assets import Assets
from kernelproof.output.tex import TexError, scratch, typeset_paper
from kernelproof.output.tex.audit import strangers
from kernelproof.output.tex.job import Job
from kernelproof.process import confinement

pytestmark = [pytest.mark.slow, needs_tex]
needs_lua = needs("lualatex", "luaotfload.sty", "pdftotext")
confines = pytest.mark.skipif(not confinement.is_available(), reason="needs Landlock")


def run(body, preamble="", engine=None, files=None, **options):
    text = rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    assets = Assets({"own.tex": b"Own.", **(files or {})}, engine=engine)
    return typeset_paper("paper.tex", {"paper.tex": text.encode()}, assets, **options)


@pytest.fixture
def as_in_2026(monkeypatch):
    """TeX Live 2026 takes no notice of openin_any."""
    monkeypatch.setitem(scratch._SETTINGS, "openin_any", "a")


def test_a_paper_reads_its_own_files_and_the_fonts_that_tex_makes():
    made = run(r"\input{own} \textsc{é} \pdffilesize{own.tex}", r"\usepackage[T1]{fontenc}")
    assert (made.pdf[:4], made.lacks, made.notes) == (b"%PDF", [], [])


@pytest.mark.parametrize(
    "body",
    [
        r"\input{FOLDER/private}",
        r"\input{\string$HOME/texmf-notes/private}",
        r"\input{../../../../../../../..FOLDER/private}",
        r"\immediate\pdfobj stream file{FOLDER/private.tex}x",
        r"\pdffiledump length 5{FOLDER/private.tex}",
        r"\pdffilesize{FOLDER/private.tex}",
        r"\pdffilemoddate{FOLDER/private.tex}",
        r"\pdfmdfivesum file{FOLDER/private.tex}",
        r"\input{FOLDER/private}\undefined",
    ],
)
def test_nothing_outside_its_folder_reaches_the_output(body, tmp_path, monkeypatch, as_in_2026):
    folder = tmp_path / "texmf-notes"
    folder.mkdir()
    (folder / "private.tex").write_text(r"\errmessage{confidential}")
    monkeypatch.setenv("HOME", str(tmp_path))
    with pytest.raises(TexError, match="lies outside the paper's folder") as raised:
        run(body.replace("FOLDER", str(folder)))
    assert "confidential" not in str(raised.value)


def test_a_link_in_a_tree_is_no_way_out_of_it(tmp_path):
    for name in ("tree", "elsewhere/fonts"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "tree/fonts").symlink_to(tmp_path / "elsewhere/fonts")
    names = ("tree/fonts/a.pfb", "tree/fonts/../private")
    trace = [f"kdebug:fopen({tmp_path}/{name}, rb) => 0x1\n".encode() for name in names]
    found = strangers(trace, tmp_path / "paper", [tmp_path / "tree"])
    assert found == [str(tmp_path.resolve() / "elsewhere/private")]


def test_it_runs_no_command_and_writes_nowhere_else(tmp_path):
    run(rf"\immediate\write18{{touch {tmp_path}/ran}}x")
    with pytest.raises(TexError):
        run(rf"\immediate\openout5={tmp_path}/written.tex x")
    assert list(tmp_path.iterdir()) == []


@needs("latexmk")
@pytest.mark.parametrize(
    "line",
    [
        r"\string\@input{touch FOLDER/ran |}",
        r"\string\@input{>FOLDER/ran}",
        r"\string\citation{a}\string\bibstyle{plain}\string\bibdata{`touch FOLDER/ran`}",
    ],
)
def test_latexmk_takes_no_name_for_a_command(tmp_path, line):
    written = line.replace("FOLDER", str(tmp_path))
    body = rf"\makeatletter\def\@input#1{{}}\immediate\write\@auxout{{{written}}}x"
    assert run(body, r"\makeatletter\def\@input#1{}").pdf.startswith(b"%PDF")
    assert list(tmp_path.iterdir()) == []


@needs("latexmk")
def test_latexmk_leads_the_passes_and_reads_no_rc_file(tmp_path, monkeypatch):
    finish, passes = Job.finish, []
    monkeypatch.setattr(Job, "finish", lambda job: passes.append(job.passes) or finish(job))
    perl = f"open(my $file, '>', 'ran.tex'); mkdir '{tmp_path}/ran';".encode()
    body = r"\section{A}\label{a}\ref{a}\IfFileExists{./ran.tex}{\undefined}{}"
    run(body, files={"latexmkrc": perl, ".latexmkrc": perl})
    assert (passes, list(tmp_path.iterdir())) == ([2], [])


@needs("xelatex", "gs")
@pytest.mark.parametrize("engine", ["xelatex", "latex"])
def test_a_driver_takes_no_settings_from_the_paper(engine):
    """Either setting would have the driver fail, if it were read."""
    files = {"dvipdfmx.cfg": b"V nonsense\nD\n", "config.ps": b"D 0\no !false\n"}
    assert run("x", engine=engine, files=files).pdf.startswith(b"%PDF")


@needs_lua
@confines
def test_lua_runs_but_keeps_to_its_folder(tmp_path, monkeypatch):
    (tmp_path / "private.txt").write_text("confidential")
    (tmp_path / "private.txt").chmod(0o600)
    before = (tmp_path / "private.txt").stat()
    monkeypatch.setenv("PRIVATE", "confidential")
    lua = f"""
        local private = "{tmp_path}/private.txt"
        local function try(work)
            local ok, got = pcall(work)
            tex.print(ok and got and "yes" or "no")
        end
        try(function() return io.open("own.tex"):read("a") end)
        try(function() return io.open(private):read("a") end)
        try(function() return io.lines(private)() end)
        try(function() return lfs.attributes(private, "size") end)
        try(function() return lfs.dir("{tmp_path}") end)
        try(function() return os.getenv("PRIVATE") end)
        try(function() return io.output("{tmp_path}/written") end)
        try(function() return os.remove(private) end)
        try(function() return lfs.link(private, "link", true) end)
        try(function() return os.execute("touch ran") == 0 end)
        try(function() return require("socket").tcp() end)
        pcall(lfs.touch, private, 1, 1)
    """
    made = run(r"\directlua{dofile('try.lua')}", files={"try.lua": lua.encode()})
    assert text_of(made.pdf).split()[:-1] == ["yes"] + ["no"] * 10
    assert [path.name for path in tmp_path.iterdir()] == ["private.txt"]
    assert (tmp_path / "private.txt").stat().st_mtime == before.st_mtime


@needs("lualatex")
def test_where_lua_cannot_be_confined_the_paper_is_not_set_and_the_error_says_why(monkeypatch):
    monkeypatch.setattr(confinement, "is_available", lambda: False)
    with pytest.raises(TexError, match="lualatex can run a paper's own code"):
        run(r"\directlua{tex.print(1)}")


def test_an_engine_that_is_not_installed_is_named(monkeypatch):
    which = shutil.which
    absent = ("xelatex", "lualatex")
    monkeypatch.setattr(
        shutil, "which", lambda name, **k: None if name in absent else which(name, **k)
    )
    with pytest.raises(TexError, match="xelatex is not installed and lualatex is not installed"):
        run("x", r"\usepackage{fontspec}")


def test_an_endless_paper_is_stopped():
    with pytest.raises(TexError, match="took more than 1 s"):
        run(r"\def\again{\again}\again", time_limit=1)


def test_a_failure_quotes_the_error():
    with pytest.raises(TexError, match=r"paper\.tex:1: Undefined control sequence"):
        run(r"\nonsense")
