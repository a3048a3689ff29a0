"""What every tool does with a file that is named twice, and with a flag that is given twice."""

import os
import subprocess
from pathlib import Path

import pytest
from harness import PATIENCE, command, run

PROFILE = "[conversion]\nmode = 'usbcan'\n"


@pytest.fixture
def precious(keep):
    path = Path("u.toml")
    path.write_text(PROFILE)
    os.link(path, "twin")
    return path


@pytest.mark.parametrize("output", ["u.toml", "./u.toml", "twin"])
@pytest.mark.parametrize(
    "words",
    [
        "decode -p u.toml AAC0230155 -o",
        "encode -p u.toml 123# -o",
        "bridge -p u.toml --timeout 0 listen://0 --capture",
        "emulate -d modbus-hub -p u.toml --linger 0 listen://0 --state",
        "extcap -p u.toml --capture --port listen://0 --fifo",
    ],
)
def test_no_output_replaces_the_profile(precious, words, output):
    result = run(*words.split(), output)
    assert (result.status, precious.read_text()) == (2, PROFILE)
    assert f"{output} is also an input" in result.err


def test_an_output_never_replaces_stdin(precious):
    words = command(*"bridge -m usbcan --timeout 0 listen://0 --capture u.toml".split())
    with precious.open() as stdin:
        assert subprocess.run(words, stdin=stdin, timeout=PATIENCE).returncode == 2
    assert precious.read_text() == PROFILE


@pytest.mark.parametrize("words", ["decode", "encode -m usbcan", "config check", "config sheet -p"])
def test_standard_output_never_replaces_an_input(precious, words):
    with precious.open("a") as stdout:
        assert subprocess.run(command(*words.split(), precious), stdout=stdout).returncode == 2
    assert precious.read_text() == PROFILE


def test_a_value_that_is_no_file_may_be_the_name_of_the_output(keep):
    Path("hex").write_text("old")
    assert run(*"encode -m usbcan --to hex -o hex 123#".split()).status == 0
    assert Path("hex").read_text() == "AA C0 23 01 55\n"


@pytest.mark.parametrize("tool, text", [("encode", "no frame\n"), ("decode", "01 02 03 04\n")])
def test_the_old_output_stays_if_nothing_could_be_read(precious, tool, text):
    result = run(tool, "-m", "usbcan", "-o", precious, stdin=text)
    assert (result.status, precious.read_text()) == (1, PROFILE)
    assert "u.toml is left as it was" in result.err


@pytest.mark.parametrize("first, warns", [("fixed13", True), ("usbcan", False)])
def test_the_last_of_two_values_counts(first, warns):
    result = run("encode", "-m", first, "--mode", "usbcan", "123#")
    assert (result.status, result.lines) == (0, ["AA C0 23 01 55"])
    assert ("--mode is given more than once" in result.err) == warns
