import configparser
import shutil
import subprocess
import sys

import make_deb
import make_dmg
import make_setup
import pytest
from product import COMMAND, HERE, NOTICES, VERSION, WINDOWED, BuildError, run


@pytest.fixture
def frozen(tmp_path):
    folder = tmp_path / "frozen"
    (folder / "_internal" / "a $b").mkdir(parents=True)
    for name in (f"_internal/{NOTICES}", "_internal/a $b/c.txt"):
        (folder / name).write_text("text", encoding="utf-8")
    return folder


@pytest.mark.parametrize(("maker", "tool"), [(make_deb, "dpkg-deb"), (make_setup, "makensis"), (make_dmg, "hdiutil")])
def test_a_missing_tool_is_named(maker, tool, tmp_path, monkeypatch):
    for variable in ("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)"):
        monkeypatch.setenv(variable, str(tmp_path))
    with pytest.raises(BuildError, match=f"needs {tool}, which is not on PATH"):
        maker.check_tools()


def test_the_build_stops_without_a_traceback_when_a_tool_is_missing(tmp_path, monkeypatch):
    for variable in ("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)"):
        monkeypatch.setenv(variable, str(tmp_path))
    result = subprocess.run([sys.executable, HERE / "build.py"], capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("The build needs ")


def test_a_failing_tool_is_quoted():
    with pytest.raises(BuildError, match="status 1:\nno room"):
        run(sys.executable, "-c", "raise SystemExit('no room')")


@pytest.mark.parametrize(
    ("version", "numbers"), [("1.0.0", (1, 0, 0, 0)), ("2.10rc1", (2, 10, 0, 0)), ("1.2.3.dev4", (1, 2, 3, 0))]
)
def test_windows_gets_four_numbers(version, numbers):
    assert make_setup.version_numbers(version) == numbers


def test_the_uninstaller_names_each_file_before_its_folder(frozen):
    commands = make_setup.removals(frozen).splitlines()
    file = commands.index(r'!insertmacro DeleteFile "$INSTDIR\_internal\a $$b\c.txt"')
    assert file < commands.index(r'RMDir "$INSTDIR\_internal\a $$b"')
    assert (len(commands), commands[-1]) == (4, r'RMDir "$INSTDIR\_internal"')


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_windows_installer_compiles_and_asks_for_no_rights(frozen, tmp_path):
    installer = make_setup.make(frozen, tmp_path, tmp_path).read_bytes()
    assert installer.startswith(b"MZ")
    assert b'level="asInvoker"' in installer


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("dpkg-shlibdeps"), reason="needs Debian's dpkg-dev")
def test_the_deb_declares_its_libraries_and_anyone_may_run_it(frozen, tmp_path):
    for program in (COMMAND, WINDOWED):
        shutil.copyfile("/bin/true", frozen / program)
    for path in frozen.rglob("*"):
        path.chmod(0o700)
    package = make_deb.make(frozen, tmp_path / "work", tmp_path)

    assert run("dpkg-deb", "--field", package, "Version").strip() == VERSION
    assert run("dpkg-deb", "--field", package, "Depends").startswith("libc6 (>= ")
    listed = [line.split(maxsplit=5) for line in run("dpkg-deb", "--contents", package).splitlines()]
    modes = {name.split(" -> ")[0]: mode for mode, *_, name in listed}
    assert {owner for _, owner, *_ in listed} == {"root/root"}
    assert modes["./opt/qse-shadow/qse-shadow"] == "-rwxr-xr-x"
    assert (
        modes["./opt/qse-shadow/_internal/a $b/c.txt"] == modes["./usr/share/doc/qse-shadow/copyright"] == "-rw-r--r--"
    )

    desktop = configparser.ConfigParser(interpolation=None)
    desktop.read(HERE / "linux" / "qse-shadow.desktop", encoding="utf-8")
    entry = desktop["Desktop Entry"]
    assert f"./usr/bin/{entry['Exec'].split()[0]}" in modes
    assert f"./usr/share/icons/hicolor/scalable/apps/{entry['Icon']}.svg" in modes
    assert f'type="{entry["MimeType"].rstrip(";")}"' in (HERE / "linux" / "qse-shadow.xml").read_text(encoding="utf-8")
