"""What scripts rely on: options, exit statuses, and files left as they were."""

import re
import subprocess
from pathlib import Path

import pytest
from conftest import PANTO, ROOT


def command_names(panto):
    listing = panto("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines()]


def test_every_command_has_help(panto):
    names = command_names(panto)
    assert {"demo", "calibrate", "outline", "dye", "trace", "cut", "relief", "digitize", "send",
            "status", "stop", "doctor"} <= set(names)
    for name in names:
        assert panto(name, "--help").stdout.startswith(f"Usage: panto {name}")
    assert re.fullmatch(r"panto \d+\.\d+\.\d+\n", panto("--version").stdout)


def test_options_stand_before_or_after_the_command(panto):
    Path("a.ini").write_text("[dye]\ngap_mm = 0.3\nfeed_mm_s = 3\n")
    before = panto("--set", "dye.gap_mm=0.4", "-c", "a.ini", "settings").stdout
    after = panto("settings", "-c", "a.ini", "--set=dye.gap_mm=0.4").stdout
    assert before == after == "[dye]\ngap_mm = 0.4\nfeed_mm_s = 3\n"


@pytest.mark.parametrize("words, cause", [
    (["paint"], "unknown command"),
    (["dye", "a.jpg"], "needs -o"),
    (["dye", "-o", "a.nc"], "needs more arguments"),
    (["dye", "a.jpg", "b.jpg", "-o", "a.nc"], "no use for"),
    (["dye", "a.jpg", "-o", "a.doc"], "cannot write a.doc"),
    (["dye", "a.jpg", "-o"], "needs a value"),
    (["dye", "--fast"], "unknown option"),
    (["-c", "none.ini", "settings"], "none.ini"),
    (["--set", "dye.gap=1", "settings"], "dye.gap_mm"),
    (["--set", "machine.x_min_mm=900", "settings"], "not below"),
])
def test_a_wrong_command_line_exits_2(panto, words, cause):
    assert cause in panto(*words, status=2).stderr


def test_a_failure_leaves_the_old_output_and_prints_no_escape(panto):
    Path("out.nc").write_text("old")
    Path("\x1b[2J é.jpg").write_text("no picture")
    done = panto("--set", "camera.mm_per_pixel=0.1", "dye", "\x1b[2J é.jpg", "-o", "out.nc",
                 status=1)
    assert "\x1b" not in done.stderr and "JPEG" in done.stderr
    assert Path("out.nc").read_text() == "old"
    assert len(list(Path().iterdir())) == 2


def test_an_input_is_never_overwritten(panto):
    Path("a.png").write_text("precious")
    assert "overwrite" in panto("dye", "a.png", "-o", "./a.png", status=2).stderr


def test_the_reference_reads_back_as_the_defaults(panto):
    reference = panto("settings", "--reference").stdout
    plain = re.sub(r"(?ms)^;\[.*?(?=^\[|\Z)", "", reference)
    Path("all.ini").write_text(re.sub(r"(?m)^;", "", plain))
    assert "\ngap_mm = 0.2\n" in Path("all.ini").read_text()
    assert panto("-c", "all.ini", "settings").stdout == ""


@pytest.mark.parametrize("path", sorted(ROOT.glob("conf/**/*.ini")), ids=lambda path: path.name)
def test_every_shipped_settings_file_loads(panto, path):
    assert "[dye]" in panto("-c", path, "settings", "--all").stdout


@pytest.mark.parametrize("line, wanted", [
    ("panto -c a.ini dig", "digitize"),
    ("panto calibrate --ta", "--table"),
    ("panto dye --set dye.gap", "dye.gap_mm="),
])
def test_bash_completes(line, wanted):
    script = f"""source "$1"; COMP_WORDS=({line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _panto "$2" "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}" """
    done = subprocess.run(["bash", "-c", script, "-", ROOT / "share/system/panto.bash", PANTO],
                          capture_output=True, text=True, check=True)
    assert done.stdout.split() == [wanted]
