"""Profiles: defaults, check, and the commands that need no device."""

import json
import re
import tomllib

import pytest
from harness import DATA, run
from provisioning import check, config

DEVICES = ["canfdcom", "can232", "can-module", "modbus-hub", "usb-can-a"]
DEVICES += ["csm300", "ecan-401", "e810", "robstride", "damiao", "robotell"]
SAMPLES = sorted((DATA / "profiles").glob("*.toml"))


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
    assert (marks["baud"] == "factory") == (device not in ["canfdcom", "can232", "csm300"])
    assert (marks["bitrate"] == "factory") == (device in ["modbus-hub", "robotell"])


def test_the_factory_values_of_the_hub():
    profile = tomllib.loads(config("defaults", "-d", "modbus-hub").out)
    assert profile["serial"] == {"baud": 57600, "data-bits": 8, "parity": "none", "stop-bits": 1}
    assert profile["can"] == {"bitrate": "500k", "extended": False, "single-shot": True}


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


def ids(count):
    return json.dumps([f"{n:03X}" for n in range(count)])


def receives(count):
    return "[" + ",".join(f"{{register = {n:#x}, id = 1}}" for n in range(count)) + "]"


# Device, section, the last value that it takes, the first that it refuses, and the complaint.
LIMITS = [
    ("canfdcom", "serial", "baud = 1200", "baud = 1199", "1200 to 921600"),
    ("canfdcom", "serial", "baud = 921600", "baud = 921601", "1200 to 921600"),
    ("canfdcom", "serial", "data-bits = 7", "data-bits = 6", "7 to 8"),
    ("canfdcom", "can", 'bitrate = "1M"', 'bitrate = "2M"', "5k to 1M"),
    ("canfdcom", "can", 'bitrate = "800k"', 'bitrate = "990k"', "the nearest is"),
    ("canfdcom", "can", 'data-bitrate = "5M"', 'data-bitrate = "6M"', "to 5M"),
    ("canfdcom", "can", "id = 0x7FF", "id = 0x800", "set extended too"),
    ("canfdcom", "can", "brs = false", "brs = true", "set fd too"),
    ("canfdcom", "can", "fd = true", 'fd = "true"', "without quotes"),
    ("canfdcom", "can", "fd = true", "baud = 9600", "belongs in [serial]"),
    ("canfdcom", "can", "fd = true", "single-shot = true", "modbus-hub, usb-can-a and"),
    ("canfdcom", "conversion", "gap = 500", "gap = 500.5", "0 to 500"),
    ("canfdcom", "conversion", "gap = 0.5", "gap = nan", "not a number"),
    ("canfdcom", "conversion", "forward-interval = 500", "forward-interval = 501", "0 to 500"),
    ("canfdcom", "conversion", "id-offset = 7", "id-offset = 8", "0 to 7"),
    ("canfdcom", "conversion", "id-length = 2", "id-length = 3", "1 or 2 bytes"),
    ("canfdcom", "conversion", 'mode = "fixed69"', 'mode = "slcan"', "fixed69 or modbus"),
    ("canfdcom", "filter", f"allow = {ids(64)}", f"allow = {ids(65)}", "at most 64"),
    ("canfdcom", "filter", 'allow = ["1-2"]', 'allow = ["100:700"]', "IDs and ranges"),
    ("canfdcom", "filter", 'allow = ["123"]', "allow = [123]", "in quotes"),
    ("can232", "serial", "baud = 600", "baud = 230400", "600 to 115200"),
    ("can232", "serial", "stop-bits = 2", "data-bits = 7", "8N1, 8E1, 8O1 or 8N2"),
    ("can232", "serial", 'line = "rs485"', 'line = "rs422"', "rs232 or rs485"),
    ("can232", "can", 'btr = "0014"', 'btr = "0011"', "5k to 1M"),
    ("can232", "conversion", 'mode = "modbus-slave"', 'mode = "fixed69"', "has no mode"),
    ("can232", "slave", "address = 247", "address = 248", "1 to 247"),
    ("can232", "slave", f"receive = {receives(32)}", f"receive = {receives(33)}", "at most 32"),
    ("can232", "slave", "send = []", "send = [{register = 1, id = 0x800}]", "0 to 7FF"),
    ("can232", "slave", "send = []", 'heartbeat = {frame = "701#", interval = 0}', "1 to 65535"),
    ("can-module", "serial", "baud = 115200", "baud = 9600", "takes 115200"),
    ("can-module", "conversion", "gap = 3", "gap = 2.9", "3 ms or more"),
    ("can-module", "filter", f"allow = {ids(10)}", f"allow = {ids(11)}", "at most 10"),
    ("modbus-hub", "serial", "baud = 4800", "baud = 2400", "38400, 57600 or 115200"),
    ("modbus-hub", "serial", 'parity = "odd"', "stop-bits = 2", "8N1, 8E1 or 8O1"),
    ("modbus-hub", "can", 'bitrate = "666k"', 'bitrate = "667k"', "500k, 666k, 800k or 1M"),
    ("modbus-hub", "filter", 'allow = ["1"]', 'allow = ["1-2"]', "single IDs"),
    ("usb-can-a", "serial", "baud = 1228800", "baud = 57600", "1228800 or 2000000"),
    ("usb-can-a", "can", 'bitrate = "50k"', 'bitrate = "80k"', "50k, 100k"),
    ("usb-can-a", "filter", f"block = {ids(100)}", f"block = {ids(101)}", "at most 100"),
]


@pytest.mark.parametrize("device, section, good, bad, complaint", LIMITS, ids=lambda v: v[:24])
def test_limits(device, section, good, bad, complaint):
    assert check(device, f"[{section}];{good}")[0] == 0
    status, report = check(device, f"[{section}];{bad}")
    [fault] = report["faults"]
    assert (status, fault["line"], fault["key"]) == (2, 3, bad.split()[0])
    assert complaint in fault["message"]


@pytest.mark.parametrize(
    "device, text, key",
    [
        ("canfdcom", '[conversion];mode = "modbus";with-id = true', "with-id"),
        ("canfdcom", '[conversion];mode = "transparent";id-offset = 1', "id-offset"),
        ("canfdcom", '[conversion];mode = "fixed13";[can];fd = true', "fd"),
        ("canfdcom", '[conversion];mode = "fixed69";[can];fd = false', "fd"),
        ("canfdcom", '[conversion];mode = "modbus";[serial];stop-bits = 2', "stop-bits"),
        ("canfdcom", '[can];bitrate = "1M";data-bitrate = "500k"', "data-bitrate"),
        ("can232", '[can];bitrate = "500k";btr = "001C"', "btr"),
        ("can232", '[serial];baud = 9600;[conversion];mode = "transparent-id";gap = 12', "gap"),
        ("can232", "[slave];receive = [{register = 1, id = 1}, {register = 1, id = 2}]", "receive"),
        ("usb-can-a", '[filter];allow = ["1"];block = ["2"]', "block"),
    ],
)
def test_settings_that_rule_each_other_out(device, text, key):
    status, report = check(device, text)
    assert (status, [fault["key"] for fault in report["faults"]]) == (2, [key])


TRANSPARENT_AT_10K = '[can];bitrate = "10k";[conversion];mode = "transparent";gap = '
FIXED13 = '[conversion];mode = "fixed13";[serial];baud = 115200;[can];bitrate = '


@pytest.mark.parametrize(
    "device, harmless, trap, warning",
    [
        ("canfdcom", '[filter];allow = ["1"]', "[filter];allow = []", "blocks every frame"),
        ("canfdcom", "[conversion];gap = 0.09", "[conversion];gap = 0.08", "under one character"),
        ("canfdcom", FIXED13 + '"50k"', FIXED13 + '"500k"', "too slow for the bus"),
        ("can-module", TRANSPARENT_AT_10K + "3", TRANSPARENT_AT_10K + "20", "with a gap of 20 ms"),
        ("canfdcom", "[can];id = 0x123", "[can];id = 123", "123 is decimal"),
        ("can232", "[filter];code = 1;mask = 0", "[filter];code = 1", "set mask too"),
        ("modbus-hub", '[filter];allow = ["0F7"]', '[filter];allow = ["100"]', "no Modbus node"),
        ("modbus-hub", 'filter.allow = "00080000"', 'filter.allow = "00000002"', "no Modbus node"),
        ("usb-can-a", '[can];bitrate = "5k"', "[can];loopback = true", "apply cannot send"),
        (
            "modbus-hub",
            "[can];extended = true",
            '[can];extended = true;[filter];allow = ["1"]',
            "no extended ID",
        ),
    ],
)
def test_traps_are_warnings(device, harmless, trap, warning):
    assert check(device, harmless)[1]["warnings"] == []
    status, report = check(device, trap)
    [found] = report["warnings"]
    assert status == 0
    assert warning in found["message"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gbk"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_a_profile_as_people_save_it(encoding, end):
    clean = (DATA / "profiles" / "modbus-hub.toml").read_text()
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
    flags = ("-p", DATA / "profiles" / "canfdcom.toml", "-m", "fixed13")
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
    assert len(names) == 18
    for name in names:
        assert (
            config(name, "--help")
            .out.rstrip()
            .splitlines()[-1]
            .startswith(f"  canfdcom-config {name}")
        )
