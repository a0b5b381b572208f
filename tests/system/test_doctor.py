"""The doctor finds each usual fault, and says what to do about it."""

import os
import pty
import re
import select
import subprocess
import tarfile
from pathlib import Path

import pytest
from conftest import PANTO
from PIL import Image

SIMULATED = ["--set", "machine.port=simulator", "--set", "camera.source=simulator"]
CALIBRATION = """[calibration]
width_px = 640
height_px = 480
rms_px = 0.1
fx = 500
fy = 500
cx = 320
cy = 240
homography = 0.002 0 -0.4 0 -0.002 0.3 0 0 1
"""


def faults(done):
    return dict(re.findall(r"(?m)^FAULT (\w+) +(.*\n.*)", done.stdout))


def test_a_sound_station_has_no_fault(panto):
    assert len(re.findall(r"(?m)^ok ", panto(*SIMULATED, "doctor").stdout)) == 6


def test_a_new_install_is_told_what_is_missing(panto, monkeypatch):
    # For tests/leaks.supp.
    monkeypatch.setenv("ASAN_OPTIONS", "fast_unwind_on_malloc=0", prepend=":")
    found = faults(panto("--set", "camera.port=usb:999,999", "doctor", status=1))
    assert "panto ports" in found["port"]
    assert "Auto power off" in found["camera"]
    assert "calibrate" in found["calibration"]


def command_camera(command):
    return [*SIMULATED, "--set", "camera.source=command", "--set", f"camera.command={command}",
            "--set", "camera.mm_per_pixel=1", "--set", "station.state_dir=state"]


def test_the_test_photo_must_be_whole(panto):
    Image.effect_noise((64, 48), 50).save("whole.jpg")
    assert "focus is manual" in panto(*command_camera("cp whole.jpg {photo}"), "doctor").stdout
    done = panto(*command_camera("head -c 900 whole.jpg"), "doctor", status=1)
    assert "cut short" in faults(done)["camera"]


def test_a_running_stations_camera_fault_is_passed_on(panto):
    near, far = pty.openpty()
    station = subprocess.Popen([PANTO, *command_camera("./no-such-program")], stdin=far, stdout=far,
                               env={**os.environ, "TERM": "xterm"}, start_new_session=True)
    try:
        report = ""
        for _ in range(200):
            if select.select([near], [], [], 0.05)[0]:
                os.read(near, 65536)
            report = subprocess.run([PANTO, *command_camera("true"), "doctor"],
                                    capture_output=True, text=True).stdout
            if "no-such-program" in report:
                break
        assert re.search("FAULT camera .*no-such-program is missing", report)
    finally:
        station.kill()
        station.wait()
        os.close(near)
        os.close(far)


def test_bad_settings_are_named_with_their_line(panto):
    Path("system.ini").write_text("[dye]\ngap = 1\n")
    assert "system.ini, line 2" in faults(panto("doctor", status=2))["settings"]


def test_a_calibration_of_another_size_is_found(panto):
    Path("system.ini").write_text(CALIBRATION + "[camera]\nempty_table = empty.png\n")
    Image.new("L", (640, 480)).save("empty.png")
    assert "640 x 480" in panto(*SIMULATED, "doctor").stdout
    Image.new("L", (800, 600)).save("empty.png")
    assert "800" in faults(panto(*SIMULATED, "doctor", status=1))["calibration"]


def test_a_busy_port_names_the_process(panto):
    near, far = pty.openpty()
    done = panto(*SIMULATED, "--set", f"machine.port={os.ttyname(far)}", "doctor", status=1)
    os.close(near)
    os.close(far)
    assert f"process {os.getpid()}" in faults(done)["port"]


def test_a_state_folder_of_another_group_is_found():
    """Root may write anywhere, so it runs the program as nobody."""
    user = 65534 if os.geteuid() == 0 else None
    with open(PANTO, "rb") as program:
        done = subprocess.run(
            ["panto", "-c", "/dev/null", *SIMULATED, "--set", "station.state_dir=/usr/panto",
             "doctor"], executable=f"/proc/self/fd/{program.fileno()}", user=user, cwd="/",
            pass_fds=[program.fileno()], capture_output=True, text=True,
            env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
    assert "group" in faults(done)["station"]


def test_a_full_disk_is_found():
    command = 'mkdir small && mount -t tmpfs -o size=1m none small && echo mounted && exec "$@"'
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", command, "-", PANTO, *SIMULATED, "--set",
         "station.state_dir=small/state", "doctor"], capture_output=True, text=True)
    if "mounted" not in done.stdout:
        pytest.skip("this system allows no private mounts")
    assert "nearly full" in faults(done)["disk"]


def test_the_bundle_holds_the_report_the_log_and_the_latest_run(panto):
    state = ["--set", "station.state_dir=state"]
    panto(*state, "demo")
    panto(*state, *SIMULATED, "doctor", "--bundle", "help me.tar.gz")
    with tarfile.open("help me.tar.gz") as bundle:
        files = {Path(item.name).name: bundle.extractfile(item).read()
                 for item in bundle if item.isfile()}
    assert b"ok    disk" in files["report.txt"] and b"gap_mm" in files["settings.ini"]
    assert files["latest-run-program.nc"].endswith(b"M2\n") and files["panto.log"]
    assert files["latest-run-photo.jpg"].startswith(b"\xff\xd8")
    assert b"done" in files["history.csv"]
