"""Command sets, on a CANFDCOM whose commands are made up."""

import json
import re
import shutil
import tomllib
from pathlib import Path

import pytest
from at_peers import MadeUpCanfdcom
from config_peers import Peer, Scripted
from harness import DATA
from provisioning import IMPATIENT, PROFILES, config, outcomes, write_profile

SPECIMEN = DATA / "commands" / "format-1.toml"
FULL_PROFILE = PROFILES / "canfdcom.toml"


pytestmark = pytest.mark.usefixtures("keep")


def profile(text):
    return write_profile("canfdcom", text)


def command_set(text):
    Path("set.toml").write_text("format = 1\n" + text.replace(";", "\n") + "\n")
    return "set.toml"


def apply(path, *rest, commands=SPECIMEN):
    return config("apply", path, "--commands", commands, *rest)


def test_a_whole_profile_is_written_verified_and_stored():
    with MadeUpCanfdcom() as unit:
        result = apply(FULL_PROFILE, unit.port, "--json")
        difference = config("diff", FULL_PROFILE, unit.port, "--commands", SPECIMEN)
    assert result.status == 0
    assert "switch" in result.err and "would put these bytes on the bus" in result.err
    assert unit.stored | {"TIMING": ""} == {
        "BUS": "500,123,STD",
        "FD": "1,1,ISO,02",
        "TIMING": "",
        "WORK": "1,BOTH",
        "SHOW": "11,002,0",
        "TERM": "1",
        "PORT": "921600,8,N,1,485",
    }
    assert unit.filter == [
        "0,STD,8,00000008",
        "1,STD,12,00000012",
        "2,STD,22,00000066",
        "3,EXT,55,00000066",
    ]
    found = outcomes(result)
    assert [found[key] for key in ("bitrate", "mode", "termination", "allow")] == [
        "verified",
        "unchanged",
        "acknowledged",
        "acknowledged",
    ]
    assert (difference.status, difference.out) == (0, "")
    assert "termination and allow" in difference.err


def test_a_second_apply_writes_no_value_but_saves_again():
    path = profile('[can];bitrate = "250k"')
    with MadeUpCanfdcom() as unit:
        first, second = apply(path, unit.port), apply(path, unit.port)
    assert first.lines == [f"{unit.port}: bitrate = 250k: verified", f"{unit.port}: done"]
    assert second.lines == [f"{unit.port}: bitrate = 250k: unchanged", f"{unit.port}: done"]
    assert unit.commands == [
        *("AT+LOGIN", "AT+BUS?", "AT+BUS=250,7DF,STD", "AT+BUS?", "AT+STORE", "AT+BOOT"),
        *("AT+LOGIN", "AT+BUS?", "AT+STORE", "AT+BOOT"),
    ]
    assert f"warning: {unit.port}: AT+BOOT was not confirmed" in second.err


def test_what_is_read_is_a_profile_that_changes_nothing():
    with MadeUpCanfdcom() as unit:
        unit.values |= {"WORK": "3,RX", "FD": "1,1,BOSCH,05", "SHOW": "10,020,7"}
        text = config("read", "-d", "canfdcom", "--commands", SPECIMEN, unit.port).out
        facts = config("read", "-d", "canfdcom", "--commands", SPECIMEN, unit.port, "--json").out
        Path("read.toml").write_text(text)
        assert apply("read.toml", unit.port).status == 0
    assert unit.written() == []
    read = tomllib.loads(text)
    assert read["conversion"] == {
        "mode": "fixed69",
        "direction": "from-can",
        "with-id": False,
        "gap": 20,
        "forward-interval": 7,
    }
    assert "# with-info = true" in text
    assert (read["can"]["id"], read["can"]["data-bitrate"]) == (0x7DF, "5M")
    assert json.loads(facts).items() >= {"bitrate": 1_000_000, "fd": True, "line": "rs232"}.items()


def test_diff_names_each_difference():
    path = profile('[can];bitrate = "1M";extended = true;[conversion];mode = "modbus"')
    with MadeUpCanfdcom() as unit:
        unit.values["WORK"] = "9,BOTH"
        result = config("diff", path, unit.port, "--commands", SPECIMEN)
    assert (result.status, unit.written()) == (1, [])
    assert result.lines == [
        "extended: the device has false, the profile true",
        "mode: the device has 9, the profile modbus",
    ]


def test_a_word_that_the_set_lacks_is_kept():
    with MadeUpCanfdcom() as unit:
        unit.values["WORK"] = "Custom,BOTH"
        assert apply(profile('[conversion];direction = "to-can"'), unit.port).status == 0
    assert unit.stored["WORK"] == "Custom,TX"


@pytest.mark.parametrize("mode, fd", [("fixed13", "0"), ("fixed69", "1")])
def test_the_fixed_modes_set_the_fd_switch_that_tells_them_apart(mode, fd):
    with MadeUpCanfdcom() as unit:
        unit.values |= {"WORK": "3,BOTH", "FD": f"{1 - int(fd)},0,ISO,01"}
        assert apply(profile(f'[conversion];mode = "{mode}"'), unit.port).status == 0
    assert unit.written() == [f"AT+FD={fd},0,ISO,01"]


def test_a_sample_point_is_sent_as_the_timing_string():
    path = profile('[can];bitrate = "500k";sample-point = 87.5')
    with MadeUpCanfdcom() as unit:
        result = apply(path, unit.port, "--json")
    assert outcomes(result) == {"bitrate": "verified", "sample-point": "verified"}
    assert unit.stored["TIMING"].startswith("500Kbps(87%),")
    assert "also overwrites the data bit rate" in result.err
    classic = profile('[can];bitrate = "500k";sample-point = 87.5;fd = false')
    assert "overwrites" not in apply(classic, "--dry-run").err


def test_a_profile_names_its_set_relative_to_itself():
    Path("site").mkdir()
    shutil.copy(SPECIMEN, "site/zlg.toml")
    Path("site/a.toml").write_text('commands = "zlg.toml"\ndevice = "canfdcom"\ncan.id = 0x12\n')
    assert "AT+BUS={bitrate:k},12,{extended}" in config("apply", "site/a.toml", "--dry-run").lines
    other = command_set('[[setting]];set = "AT+ID={id:04X}"')
    assert apply("site/a.toml", "--dry-run", commands=other).lines == ["AT+ID=0012"]


def test_a_set_serves_a_converter_that_we_do_not_know():
    Path("unit.toml").write_text('[can]\nbitrate = "125k"\n')
    with MadeUpCanfdcom() as unit:
        assert apply("unit.toml", unit.port).status == 0
    assert unit.stored["BUS"] == "125,7DF,STD"


def test_a_dry_run_prints_every_command():
    result = apply(profile('[can];bitrate = "250k";[filter];allow = ["008"]'), "--dry-run")
    assert result.lines == [
        *("AT+LOGIN", "AT+BUS?", "AT+BUS=250,{id:X},{extended}", "AT+BUS?"),
        *("AT+PASS=NONE", "AT+PASS=0,STD,8,00000008", "AT+STORE", "AT+BOOT"),
    ]


def test_a_silent_converter_gets_one_query_and_nothing_else():
    commands = command_set(
        '[[setting]];set = "AT+T={termination}";[[setting]];set = "AT+I={id}";get = "AT+I?"'
    )
    with Peer() as running:
        result = apply(
            profile("can.termination = true"), running.port, *IMPATIENT, commands=commands
        )
    assert (result.status, running.heard) == (3, b"AT+I?\r\n")
    assert "no reply" in result.err and "written: nothing" in result.err
    assert "apply the profile again" not in result.err


def test_a_value_that_does_not_stick_fails_its_unit_and_not_the_next():
    path = profile('[can];bitrate = "250k";fd = true;termination = true')
    with MadeUpCanfdcom(stuck=["FD"]) as bad, MadeUpCanfdcom() as good:
        result = apply(path, bad.port, good.port, "--json")
    reports = [json.loads(line) for line in result.lines]
    assert (result.status, [report["ok"] for report in reports]) == (3, [False, True])
    assert [row["outcome"] for row in reports[0]["settings"]] == ["verified", "failed", "not-sent"]
    assert "fd was not stored" in result.err and "has not been saved" in result.err
    assert bad.commands[-2:] == ["AT+FD?", "AT+RUN"]


@pytest.mark.parametrize(
    "command, answer, advice",
    [
        ("AT+BUS=250,7DF,STD", "", "has not been saved; apply the profile again"),
        ("AT+BOOT", "ERROR\r\n", "is not in effect yet; apply the profile again"),
    ],
)
def test_a_value_that_needs_a_second_apply_is_pointed_out(command, answer, advice):
    with MadeUpCanfdcom(corrupt=lambda line, usual: answer if line == command else usual) as unit:
        result = apply(profile('can.bitrate = "250k"'), unit.port)
    assert result.status == 3
    assert advice in result.err and "\\x0A" not in result.err


def test_a_kept_value_that_changes_is_a_failure():
    def lose_the_id(line, answer):
        return answer.replace("250,7DF", "250,0")

    with MadeUpCanfdcom(corrupt=lose_the_id) as unit:
        result = apply(profile('can.bitrate = "250k"'), unit.port)
    assert result.status == 3
    assert "id was not stored" in result.err


@pytest.mark.parametrize(
    "command, answer, last",
    [
        ("AT+LOGIN", "", "AT+LOGIN"),
        ("AT+BUS=250,7DF,STD", "ERROR\r\n", "AT+RUN"),
        ("AT+BUS=250,7DF,STD", "", "AT+RUN"),
        ("AT+BUS?", "+BUS:1,2,STD,4\r\nOK\r\n", "AT+RUN"),
        ("AT+BUS?", "\x01\x1b[2J", "AT+RUN"),
        ("AT+STORE", "+ERROR:5\r\n", "AT+RUN"),
        ("AT+STORE", "", "AT+RUN"),
    ],
)
def test_only_a_device_that_has_answered_is_told_to_leave(command, answer, last):
    with MadeUpCanfdcom(corrupt=lambda line, usual: answer if line == command else usual) as unit:
        result = apply(profile('can.bitrate = "250k"'), unit.port, "--timeout", "2s")
    assert (result.status, unit.commands[-1]) == (3, last)
    assert f"{command}: " in result.err and "\x1b" not in result.err


@pytest.mark.parametrize(
    "answer",
    [
        "+ID:1A\r\nOK\r\n",
        "OK\r\n+ID:1A\r\n",
        "+ID:1A\r\n",
        "+ID:1A",
        "AT+ID?\r\n\r\n + id : 0x001a \r\nOK\r\n",
        "+MASKID:7FF\r\n+OK=+ID:1A\r\n",
    ],
)
def test_the_forms_of_a_reply(answer):
    commands = command_set('[[setting]];set = "AT+ID={id:X}";get = "AT+ID?";reply = "ID:{id:X}"')
    with Scripted([(b"AT+ID?\r\n", answer.encode())]) as unit:
        result = apply(profile("can.id = 0x1A"), unit.port, "--json", commands=commands)
    assert (result.status, outcomes(result)) == (0, {"id": "unchanged"})


@pytest.mark.parametrize(
    "commands, settings, complaint",
    [
        ('[[setting]];set = "A={id}"', "can.fd = true", "unit.toml:2: fd: no entry of set.toml"),
        (
            '[[setting]];set = "A={mode}"',
            'conversion.mode = "modbus"',
            "unit.toml:2: mode: [words]",
        ),
        ('[[setting]];set = "A={baud:k}"', "serial.baud = 9600", "would round 9600"),
        ('[[setting]];set = "A={gap}"', "conversion.gap = 1.5", "would round 1.5"),
        (
            '[[setting]];set = "A={bitrate:03k}{baud:06}"',
            "can.bitrate = 1000000;serial.baud = 9600",
            "{bitrate:03k} has 3 digits, but 1M needs 4",
        ),
        (
            '[[setting]];set = "A={id},{fd}"',
            "can.id = 1",
            "unit.toml:2: id: its command (set.toml:3)",
        ),
        (
            '[[setting]];set = "A={bitrat}"',
            "",
            "set.toml:3: set: unknown placeholder {bitrat}; did",
        ),
        ('[[setting]];set = "A={id:x}"', "", "set.toml:3: set: {id:x}: unknown format"),
        ('[[setting]];set = "A={id"', "", "set.toml:3: set: 'A={id' has a brace"),
        ('[[setting]];set = "A={id}\\rB"', "", "set.toml:3: set: "),
        ('[[setting]];set = "A={id} {gap}";get = "A?"', "", "set.toml:4: get: a reply cannot show"),
        ('[[setting]];sett = "A"', "", "set.toml:3: sett: unknown key; did you mean set?"),
        ('start = [;"A",;"B\\u0000"]', "", "set.toml:4: start: "),
        ('[words];mode = { modbus = "1\\n" }', "", "set.toml:3: mode: "),
        ('[words];mode = { modbsu = "1" }', "", "set.toml:3: mode: "),
        ('[words];fd = { true = "A", false = "a" }', "", "have the same word"),
        ('[words];bitrate = { 500k = "1", 500000 = "2" }', "", "500k has two words"),
        ('escape = "zlg"', "", "set.toml:2: escape: "),
        ('[[list]];key = "allow";add = "A={first}"', "", "set.toml:4: add: give clear too"),
        ('[[list]];key = "allow";clear = "C";add = "{first}"', 'filter.allow = ["1-2"]', "{last}"),
    ],
)
def test_faults_are_found_before_a_byte_is_sent(commands, settings, complaint):
    path, commands = profile(settings), command_set(commands)
    with Peer() as unit:
        applied = apply(path, unit.port, commands=commands)
    checked = config("check", path, "--commands", commands)
    assert (applied.status, checked.status, unit.heard) == (2, 2, b"")
    assert complaint in applied.err and complaint in checked.err


@pytest.mark.parametrize(
    "text, complaint",
    [
        ('escape = "none"\n', "starts with format = 1"),
        ("format = 2\nnew = 1\n", "set.toml:1: format: this version reads only format = 1"),
        ("format = 1\n[[setting\n", "set.toml:2: not TOML"),
        ("format = 1\n" + 65536 * "#", "64 KiB"),
        ("a" + 30000 * ".a" + " = 1", "too deeply nested"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_command_set_is_refused(text, complaint):
    Path("set.toml").write_text(text)
    result = config("check", "--commands", "set.toml")
    assert result.status == 2
    assert complaint in result.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_set_as_people_save_it(encoding):
    saved = ("# 指令\n" + SPECIMEN.read_text()).replace("\n", "\r\n").encode(encoding)
    Path("set.toml").write_bytes(saved)
    results = [apply(FULL_PROFILE, "--dry-run", commands=path) for path in (SPECIMEN, "set.toml")]
    assert results[0] == results[1] and len(results[0].lines) > 20


def test_the_empty_set_has_an_entry_for_every_setting_of_the_canfdcom():
    text = config("commands", "-d", "canfdcom").out
    Path("set.toml").write_text(text)
    assert config("check", "--commands", "set.toml").status == 0
    assert {entry["set"] for entry in tomllib.loads(text)["setting"]} == {""}
    keys = set(re.findall(r"^(?:# )?([\w-]+) = ", config("defaults", "-d", "canfdcom").out, re.M))
    offered = {*re.findall(r"\{([\w-]+)[:}]", text), tomllib.loads(text)["list"][0]["key"]}
    assert keys - offered == {"device", "sample-point", "data-sample-point"}


def test_a_half_filled_set_works():
    text = config("commands", "-d", "canfdcom").out
    filled = re.sub(
        r'(\{termination\}.*\n\[\[setting\]\]\nset = )""', r'\1"AT+TERM={termination}"', text
    )
    Path("set.toml").write_text(filled)
    with MadeUpCanfdcom() as unit:
        result = apply(profile("can.termination = true"), unit.port, commands="set.toml")
    assert (result.status, unit.commands) == (0, ["AT+TERM=1"])


def test_without_a_set_apply_explains_that_way_first():
    result = config("apply", FULL_PROFILE, "--dry-run")
    assert result.status == 2
    places = [result.err.index(way) for way in ("commands -d canfdcom", "sheet ", "replay ")]
    assert places == sorted(places)
