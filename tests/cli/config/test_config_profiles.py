"""Profiles: defaults, check, and the commands that need no device."""

import json
import re
import tomllib

import pytest
from harness import run
from provisioning import PROFILES, config

DEVICES = ["canfdcom", "can232", "can-module", "modbus-hub", "usb-can-a"]
DEVICES += [
    "csm300",
    "ecan-401",
    "e810",
    "robstride",
    "damiao",
    "robotell",
    "gvret",
    "zqwl",
    "canet",
]
SAMPLES = sorted(PROFILES.glob("*.toml"))


def test_the_sample_profiles_are_valid():
    result = config("check", *SAMPLES)
    assert result.status == 0
    assert sorted(re.findall(r"valid for ([\w-]+)", result.out)) == sorted(DEVICES)


@pytest.mark.parametrize("device", DEVICES)
def test_defaults_are_a_valid_profile_that_says_whose_each_value_is(device):
    text = config("defaults", "-d", device).out
    assert tomllib.loads(text)["device"] == device
    assert config("check", "-", stdin=text).status == 0
    marks = dict(re.findall(r"^([\w-]+) = .*# (factory|ours): ", text, re.MULTILINE))
    assert list(marks) == re.findall(r"^([\w-]+) = ", text, re.MULTILINE)[1:]
    assert (marks["baud"] == "factory") == (
        device not in ["canfdcom", "can232", "csm300", "zqwl", "canet"]
    )
    assert (marks["bitrate"] == "factory") == (device in ["modbus-hub", "robotell"])


def test_all_faults_are_reported_at_once_with_their_lines():
    text = (
        'device = "modbus-hub"\n[serial]\nbaud = 230400\npartiy = "even"\n'
        '[can]\nbitrate = "300k"\nfd = true\n[filter]\nallow = [\n"001",\n"80G",\n]\n[cann]\n'
    )
    result = config("check", "-", stdin=text)
    assert (result.status, result.out) == (2, "")
    places = re.findall(r"stdin:(\d+): (\w+): ", result.err)
    assert places == [
        ("3", "baud"),
        ("4", "partiy"),
        ("6", "bitrate"),
        ("7", "fd"),
        ("11", "allow"),
        ("13", "cann"),
    ]
    assert "did you mean parity?" in result.err
    assert "did you mean can?" in result.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gbk"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_a_profile_as_people_save_it(encoding, end):
    clean = (PROFILES / "modbus-hub.toml").read_text()
    saved = ("# 一号线\n" + clean).replace("\n", end).encode(encoding)
    results = [config("apply", "-", "--dry-run", stdin=text) for text in (clean, saved)]
    assert results[0] == results[1]
    assert len(results[1].lines) == 6


HOSTILE = {
    "empty": ("", "no device is named"),
    "not TOML": ('device = "can232"\n[can\n', "stdin:2: not TOML"),
    "a key twice": ("[can]\nid = 1\nid = 2\n", "stdin:3: not TOML"),
    "too large": ("# " + "x" * 65536, "64 KiB"),
    "deep arrays": ("a = " + "[" * 30000, "stdin:1: "),
    "deep tables": ("a = " + "{a = " * 10000, "stdin:1: "),
    "deep keys": ("a" + ".a" * 30000 + " = 1", "too deeply nested"),
    "deep keys behind a #": ('a = {b = """\n#""", c' + ".c" * 30000 + " = 1}", "too deeply nested"),
    "control characters": ('"\\u001b[2J" = 1', "\\x1B[2J"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_what_is_no_profile_is_refused(name):
    text, complaint = HOSTILE[name]
    result = config("check", "-", stdin=text)
    assert result.status == 2
    assert complaint in result.err


def test_a_missing_profile_does_not_stop_the_others(tmp_path):
    result = config("check", tmp_path / "missing.toml", SAMPLES[0])
    assert (result.status, len(result.lines)) == (3, 1)


def test_a_huge_profile_does_not_stop_the_others():
    result = config("check", "-", SAMPLES[0], "--json", stdin="#" * 70000)
    assert (result.status, [json.loads(line)["ok"] for line in result.lines]) == (2, [False, True])


def test_flags_override_a_profile():
    flags = ("-p", PROFILES / "canfdcom.toml", "-m", "fixed13")
    assert run("encode", *flags, "012#11").out == "01 00 00 00 12 11 00 00 00 00 00 00 00\n"


def test_devices_says_what_can_be_done_for_each():
    table = {row["name"]: row for row in map(json.loads, config("devices", "--json").lines)}
    assert list(table) == DEVICES
    assert table["can232"]["commands"] == ["sheet", "at", "replay"]
    assert table["usb-can-a"]["commands"] == ["apply", "status"]
    assert table["modbus-hub"]["bauds"]["only"] == [4800, 9600, 19200, 38400, 57600, 115200]
    assert re.findall(r"^\S+", config("devices").out, re.MULTILINE) == DEVICES


def test_ports_says_so_when_there_is_none():
    result = config("ports")
    assert result.status == 0
    assert bool(result.lines) != ("no serial port" in result.err)


def test_the_help_of_every_command_ends_with_an_example():
    names = re.findall(r"^  (\w+)  ", config("--help").out.split("Commands:")[1], re.MULTILINE)
    assert len(names) == 19
    for name in names:
        assert (
            config(name, "--help")
            .out.rstrip()
            .splitlines()[-1]
            .startswith(f"  canfdcom-config {name}")
        )
