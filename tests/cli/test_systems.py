"""What differs on Windows. `.ci/windows` runs these tests there too."""

import ast
import io
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest

from sitegen.cli import main, records
from sitegen.core.system.long_paths import extended, with_prefix, without_prefix
from sitegen.core.system.quoting import shell_word
from sitegen.numerics.jit import kernels
from sitegen.publish.serve.watching import stamps
from tests.support.projects import ROOT, files_of, invented, rows, run, write_series
from tests.support.releases import build, configure

WINDOWS = sys.platform == "win32"
on_windows = pytest.mark.skipif(not WINDOWS, reason="only Windows does this")
STRAY = ("desktop.ini", "Thumbs.db", "~$sales.xlsx")


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    configure(Path("series"), ["x11"])
    write_series(Path("series"), invented("shop-sales", "2010-Q1"))
    return Path("series")


def called(monkeypatch, *arguments):
    """The status and the output, as from a shell that redirects it on a Western Windows."""
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "argv", ["sitegen", *arguments])
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    with pytest.raises(SystemExit) as ended:
        main()
    sys.stdout.flush()
    return ended.value.code, written.getvalue().decode()


def test_only_is_not_matched_against_file_names(shop, monkeypatch):
    Path("shopping.txt").touch()
    status, text = called(monkeypatch, "adjust", "--only", "shop*", "--jobs", "1")
    assert (status, {row["series"] for row in rows(text)}) == (0, {"shop-sales"})


@on_windows
def test_paths_are_still_expanded(shop, monkeypatch):
    monkeypatch.setenv("USERPROFILE", str(Path.cwd()))
    assert called(monkeypatch, "check", "~/series/*.csv")[0] == 0
    for name in ("a.txt", "b.txt", "c.eml"):
        Path(name).touch()
    assert "matches 2 paths" in run("check", "*.txt").stderr
    parsed = records.signoff.make_context("signoff", ["--reply", "*.txt", "c.eml"])
    assert parsed.params["files"] == (Path("a.txt"), Path("b.txt"), Path("c.eml"))


def test_redirected_output_is_utf_8(shop, monkeypatch):
    write_series(shop, invented("小売"))
    status, text = called(monkeypatch, "check")
    assert (status, "小売.csv" in text) == (0, True)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "sitegen", "check", "ряд.csv"]
    said = subprocess.run(command, env=environment, capture_output=True, timeout=120, check=False)
    assert "ряд.csv does not exist" in said.stderr.decode()


@pytest.mark.skipif(WINDOWS, reason="Windows keeps no time of the last change")
def test_serve_notices_an_edit_that_keeps_the_size_and_the_date(shop):
    seen, before = stamps(shop), (path := shop / "shop-sales.csv").stat()
    time.sleep(0.03)  # Past a step of the file system's clock.
    path.write_bytes(path.read_bytes().replace(b"1", b"2"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert stamps(shop) != seen


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere every name is Unicode")
def test_a_name_or_a_setting_that_is_not_utf8(shop, out):
    (shop / "shop-sales.csv").rename(shop / "caf\udce9.csv")
    build(shop, out)
    assert "caf?.csv" in (out / "audit.html").read_text()
    assert "is not UTF-8" in build(shop, out, "--set", "title=caf\udce9", status=2).stderr


def test_stray_files_are_passed_over(shop, out):
    seen = stamps(shop)
    for folder in (shop, out, Path("new")):
        folder.mkdir(exist_ok=True)
        for name in STRAY:
            (folder / name).write_bytes(b"\x05owner")
    assert (stamps(shop), run("init", "new").exit_code) == (seen, 0)
    build(shop, out)
    (out / "series/shop-sales/data/~$x11.csv").touch()
    verified = run("verify", out)
    assert (verified.exit_code, "note:" in verified.stderr) == (0, False)


@pytest.fixture
def long_names_resolve(monkeypatch):
    """Wine 8 has a fixed buffer for a file's final name, where Windows asks for a larger one."""
    real = getattr(os.path, "_getfinalpathname", None)

    def final_name(path):
        return path if len(path) > 260 and Path(path).exists() else real(path)

    if real:
        monkeypatch.setattr(os.path, "_getfinalpathname", final_name)


@pytest.mark.usefixtures("long_names_resolve")
def test_long_paths_and_the_names_of_devices_make_a_whole_site(shop, tmp_path):
    deep, long = tmp_path / ("deep" * 40) / "site", "x" * 80
    lines = [
        f"{2010 + n // 4}-Q{n % 4 + 1}" + f",{100 + n % 4 + n**1.5 % 3}" * 2 for n in range(28)
    ]
    (shop / "shop-sales.csv").write_text("\n".join([f"period,aux,{long}", *lines]))
    said = build(shop, deep, "--archive", "a.zip").stderr
    assert ("too long for many Windows programs" in said) == WINDOWS
    names = files_of(extended(deep))
    assert {"series/aux-series/index.html", f"series/{long}/index.html"} <= names.keys()
    assert "2 up to date" in build(shop, deep).stderr
    assert run("verify", deep).exit_code == 0


@on_windows
def test_the_kernels_are_kept_outside_the_install_under_a_path_of_any_length():
    assert str(kernels.cache_folder()).startswith("\\\\?\\")
    assert not any(path.is_relative_to(kernels.PACKAGE) for path in kernels._candidates())


@pytest.mark.parametrize(
    ("plain", "prefixed"),
    [(r"C:\a\b", r"\\?\C:\a\b"), (r"\\server\share\a", r"\\?\UNC\server\share\a")],
)
def test_the_prefix_of_long_paths(plain, prefixed):
    assert with_prefix(plain) == with_prefix(prefixed) == with_prefix(f"{plain}/x/..") == prefixed
    assert without_prefix(prefixed) == without_prefix(plain) == plain


@on_windows
def test_a_build_with_summary_csv_open_leaves_the_earlier_site(shop, out):
    build(shop, out)
    before = (out / "summary.csv").read_bytes()
    write_series(shop, invented("shop-sales", "2010-Q1", years=8))
    with (out / "summary.csv").open("rb"):
        assert f"{out / 'summary.csv'} cannot be replaced" in build(shop, out, status=1).stderr
    assert ((out / "summary.csv").read_bytes(), run("verify", out).exit_code) == (before, 0)
    assert "1 up to date" in build(shop, out).stderr


def words_of(line):
    if not WINDOWS:
        return shlex.split(line)
    command = [sys.executable, "-S", "-c", "import sys; print(ascii(sys.argv[1:]))"]
    said = subprocess.check_output(f"{subprocess.list2cmdline(command)} {line}", timeout=60)
    return ast.literal_eval(said.decode())


def test_suggested_commands_are_quoted_for_this_system(shop):
    assert 'sitegen serve "my series"' in run("init", "my series").stderr
    words = ["a", "it's", "a b\\", 'a\\"b c', "files.missing=(X)", "C:\\a", "$5", "é & *", ""]
    assert words_of(" ".join(map(shell_word, words))) == words


def states_no_encoding(call):
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
    owner = ast.unparse(getattr(call.func, "value", call.func))
    texts = [str(each.value) for each in call.args if isinstance(each, ast.Constant)]
    if any(keyword.arg == "encoding" for keyword in call.keywords):
        return False
    if name in ("read_text", "write_text"):
        return isinstance(call.func, ast.Attribute)
    # What zip files and gzip open is binary.
    is_file = name in ("open", "fdopen") and not any(w in owner for w in ("archive", "zip", "os"))
    is_text = name == "TextIOWrapper" or "text=True" in map(ast.unparse, call.keywords)
    return is_text or (is_file and not any("b" in text for text in texts))


def test_every_text_file_is_opened_with_a_stated_encoding():
    assert [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "sitegen").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and states_no_encoding(node)
    ] == []
