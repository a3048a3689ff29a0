"""canfdcom-config against a Modbus hub that is not ours."""

import json
import os
import signal
import subprocess
import tomllib

import pytest
from config_peers import Hub, hub_packet, modbus
from harness import PATIENCE, command
from provisioning import PATIENT, PROFILES, config, id_list, outcomes

PROFILE = PROFILES / "modbus-hub.toml"
LOGIN = "FF 06 01 00 01 16"
RATES = [1000, 800, 666, 500, 400, 250, 200, 125, 100, 80, 50, 40, 20, 10, 5]


def on_hub(name, hub, *flags):
    return config(name, "-d", "modbus-hub", hub.port, *PATIENT, *flags)


def dry_run(text, *flags):
    return config("apply", "-", "--dry-run", *flags, stdin='device = "modbus-hub"\n' + text)


def test_a_dry_run_prints_the_packets_byte_for_byte():
    result = config("apply", PROFILE, "/no/such/port", "--dry-run")
    assert (result.status, result.err) == (0, "")
    assert result.lines == [
        LOGIN,
        "FF 06 03 00 03 16",
        "FF 06 04 00 04 16",
        "FF 06 05 05 0A 16",
        "FF 0F 06 02 00 00 00 00 01 00 00 00 02 0B 16",
        "FF 0A 00 00 01 C2 00 02 C5 16",
    ]


def test_a_dry_run_as_json():
    assert json.loads(dry_run("", "--json").out) == {"packet": LOGIN}


@pytest.mark.parametrize("code, rate", enumerate(RATES))
def test_rate_codes(code, rate):
    packet = dry_run(f'[can]\nbitrate = "{rate}k"').lines[1]
    assert bytes.fromhex(packet) == hub_packet(5, [code])


@pytest.mark.parametrize("baud", [4800, 9600, 19200, 38400, 57600, 115200])
def test_serial_lines(baud):
    for code, parity in enumerate(["none", "odd", "even"]):
        packet = dry_run(f'[serial]\nbaud = {baud}\nparity = "{parity}"').lines[1]
        assert bytes.fromhex(packet) == hub_packet(0, [*baud.to_bytes(4, "big"), code])


def test_standard_ids_come_first_in_a_filter():
    assert dry_run('[filter]\nallow = ["18FEF100", "7FF", "00000001"]').lines[1] == (
        "FF 13 06 01 02 00 00 07 FF 18 FE F1 00 00 00 00 01 17 16"
    )


def test_a_filter_holds_62_ids():
    def allow(count):
        return dry_run(f"[filter]\nallow = {id_list(count)}")

    assert allow(62).lines[1].startswith("FF FF 06 3E 00 ")
    assert (allow(63).status, allow(63).out) == (2, "")


def test_apply_writes_what_differs_and_the_serial_line_last():
    with Hub() as hub:
        result = config("apply", PROFILE, hub.port, *PATIENT)
    assert result.status == 0
    assert hub.log() == [
        LOGIN,
        "FF 06 04 00 04 16",
        "FF 06 05 05 0A 16",
        "FF 0F 06 02 00 00 00 00 01 00 00 00 02 0B 16",
        LOGIN,
        "FF 0A 00 00 01 C2 00 02 C5 16",
        LOGIN,
    ]
    assert [line.removeprefix(f"{hub.port}: ") for line in result.lines] == [
        "extended = false: unchanged",
        "single-shot = false: verified",
        "bitrate = 250k: verified",
        "allow = 001,002: acknowledged",
        "baud = 115200: sent",
        "parity = even: sent",
        "done",
    ]
    assert "the hub answers at 115200 8E1" in result.err


def test_a_second_apply_finds_the_hub_and_rewrites_nothing_that_can_be_read_back():
    with Hub(baud=57600) as hub:
        assert config("apply", PROFILE, hub.port).status == 0
        assert hub.baud == 115200
        hub.requests.clear()
        second = config("apply", PROFILE, hub.port)
    assert second.status == 0
    assert set(hub.written()) == {6, 0}


def test_keys_that_a_profile_omits_are_left_alone():
    with Hub() as hub:
        hub.values = {3: 1, 4: 0, 5: 0}
        text = 'device = "modbus-hub"\n[can]\nbitrate = "125k"'
        assert config("apply", "-", hub.port, *PATIENT, stdin=text).status == 0
    assert (hub.written(), hub.values) == ([5], {3: 1, 4: 0, 5: 7})


def test_a_faulty_profile_sends_nothing():
    with Hub() as hub:
        text = 'device = "modbus-hub"\n[can]\nbitrate = "125k"\n[serial]\nbaud = 230400'
        result = config("apply", "-", hub.port, stdin=text)
    assert (result.status, hub.heard) == (2, b"")
    assert "stdin:5: baud: modbus-hub takes 4800, 9600" in result.err


def test_a_malformed_port_stops_apply_before_the_first_unit():
    with Hub() as hub:
        assert config("apply", PROFILE, hub.port, "tcp://nowhere").status == 2
    assert hub.heard == b""


def test_read_prints_a_profile_that_makes_another_hub_the_same():
    with Hub() as model, Hub() as copy:
        model.values = {3: 1, 4: 0, 5: 2}
        model.version = b'V2"\n[serial]\nbaud = 4800\n\x1b[2J\xff'
        profile = on_hub("read", model).out
        assert config("apply", "-", copy.port, *PATIENT, stdin=profile).status == 0
    assert tomllib.loads(profile) == {
        "device": "modbus-hub",
        "can": {"bitrate": "666k", "extended": True, "single-shot": False},
    }
    assert (copy.values, model.written()) == (model.values, [2])


def test_read_as_json():
    with Hub() as hub:
        assert json.loads(on_hub("read", hub, "--json").out) == {
            "device": "modbus-hub",
            "version": "V1.0",
            "bitrate": 500000,
            "extended": False,
            "single_shot": True,
        }


def test_diff_names_the_differences_and_what_cannot_be_read_back():
    with Hub() as hub:
        differs = config("diff", PROFILE, hub.port, *PATIENT)
        hub.values[4] = 0
        as_json = config("diff", PROFILE, hub.port, *PATIENT, "--json")
        hub.values[5] = 5
        same = config("diff", PROFILE, hub.port, *PATIENT)
    assert (differs.status, as_json.status, same.status, same.out) == (1, 1, 0, "")
    assert differs.lines == [
        "single-shot: the device has true, the profile false",
        "bitrate: the device has 500k, the profile 250k",
    ]
    assert json.loads(as_json.out) == {
        "differences": [{"key": "bitrate", "profile": "250k", "device": "500k"}],
        "unreadable": ["allow", "baud", "parity"],
    }
    assert "cannot read them back: allow, baud and parity" in same.err
    assert hub.written() == []


@pytest.mark.parametrize("flags", [(), ("--baud", 19200)])
def test_diff_counts_another_baud_as_a_difference(flags):
    profile = 'device = "modbus-hub"\nserial.baud = 9600\n'
    with Hub(baud=19200) as other, Hub(baud=9600) as same:
        result = config("diff", "-", other.port, *flags, stdin=profile)
        assert config("diff", "-", same.port, stdin=profile).status == 0
    assert (result.status, result.lines) == (1, ["baud: the device has 19200, the profile 9600"])
    assert "not compared" not in result.err


def test_a_hub_at_an_unknown_baud_is_found():
    with Hub(baud=9600) as hub:
        result = config("version", "-d", "modbus-hub", hub.port)
    assert (result.status, result.out) == (0, "V1.0\n")
    assert "found the hub at 9600" in result.err


def test_a_given_line_is_not_searched_beyond():
    with Hub(baud=9600) as hub:
        flags = ("--baud", 19200, "--parity", "odd", "--timeout", 20)
        result = config("version", "-d", "modbus-hub", hub.port, *flags)
    assert (result.status, hub.heard) == (3, bytes.fromhex(LOGIN) * 3)
    assert "no hub answers at 19200 8O1" in result.err


class Unreliable:
    """Corrupts the first reply to each function."""

    def __init__(self, how):
        self.how = how
        self.seen = set()
        self.held = b""

    def __call__(self, function, reply):
        late, self.held = self.held, b""
        if function in self.seen or not reply:
            return late + reply
        self.seen.add(function)
        if self.how == "delayed":
            self.held = reply
        spoilt = {"corrupt": reply[:-2] + bytes([reply[-2] ^ 1, 0x16]), "cut": reply[:-2]}
        return late + spoilt.get(self.how, b"")


@pytest.mark.parametrize("how", ["dropped", "delayed", "corrupt", "cut"])
def test_a_bad_reply_is_asked_for_again(how):
    with Hub(corrupt=Unreliable(how)) as hub:
        result = config("apply", PROFILE, hub.port)
    assert (result.status, hub.values) == (0, {3: 0, 4: 0, 5: 5})
    assert all(hub.written().count(function) >= 2 for function in (4, 5, 6))


def test_modbus_traffic_is_not_taken_for_a_reply():
    def traffic(function, reply):
        decoy = hub_packet(function, b"\0\1\1\x0e" if function == 1 else b"\x0e")
        registers = decoy + bytes(len(decoy) % 2)
        coil = modbus(bytes.fromhex("01 05 00 AC FF 00"))
        return coil + modbus(bytes([1, 3, len(registers)]) + registers) + reply + coil

    with Hub(corrupt=traffic) as hub:
        result = config("apply", PROFILE, hub.port, *PATIENT)
    assert (result.status, hub.written()) == (0, [4, 5, 6, 0])


def test_a_failure_says_which_settings_were_written():
    with Hub(corrupt=lambda function, reply: b"" if function == 6 else reply) as hub:
        result = config("apply", PROFILE, hub.port)
    assert result.status == 3
    assert "filter: no valid reply in 3 tries" in result.err
    assert (
        "written: single-shot and bitrate; sent but not confirmed: allow; "
        "not sent: baud and parity" in result.err
    )
    assert 0 not in hub.written()


def test_a_setting_that_does_not_stick_is_a_failure():
    with Hub(stuck=[5]) as hub:
        result = config("apply", PROFILE, hub.port, *PATIENT, "--json")
    assert result.status == 3
    assert "was not stored" in result.err
    assert outcomes(result) == {
        "extended": "unchanged",
        "single-shot": "verified",
        "bitrate": "failed",
        "allow": "not-sent",
        "baud": "not-sent",
        "parity": "not-sent",
    }


def test_every_port_is_done_and_reported(tmp_path):
    with Hub() as first, Hub(stuck=[4]) as second, Hub(tcp=True) as last:
        ports = [first.port, second.port, str(tmp_path / "unplugged"), last.port]
        result = config("apply", PROFILE, *ports, *PATIENT, "--json")
    reports = [json.loads(line) for line in result.lines]
    assert result.status == 3
    assert [report["port"] for report in reports] == ports
    assert [report["ok"] for report in reports] == [True, False, False, True]
    assert f"2 of 4 units failed: {ports[1]} and {ports[2]}" in result.err
    assert first.values == last.values == {3: 0, 4: 0, 5: 5}


def test_half_a_serial_line_is_not_guessed_over_tcp():
    text = 'device = "modbus-hub"\n[serial]\nbaud = 9600'
    with Hub(tcp=True) as hub:
        refused = config("apply", "-", hub.port, stdin=text)
        assert (refused.status, hub.heard) == (2, b"")
        assert config("apply", "-", hub.port, "--parity", "odd", *PATIENT, stdin=text).status == 0
    assert hub.requests.count(hub_packet(0, b"\0\0\x25\x80\1")) == 1


def status_into(stdout, *arguments):
    line = command("config", *arguments)
    return subprocess.run(line, stdout=stdout, timeout=PATIENCE).returncode


@pytest.mark.parametrize(
    "arguments",
    [("apply", PROFILE), ("diff", PROFILE)]
    + [(name, "-d", "modbus-hub") for name in ("read", "status", "version")],
    ids=lambda arguments: arguments[0],
)
def test_a_report_that_cannot_be_written_is_a_failure(arguments):
    with Hub() as hub, open("/dev/full", "w") as full:
        assert status_into(full, *arguments, hub.port, *PATIENT) == 3


def test_a_closed_pipe_changes_no_verdict_and_stops_no_unit(tmp_path):
    faulty = tmp_path / "faulty.toml"
    faulty.write_text('device = "toaster"')
    reader, writer = os.pipe()
    os.close(reader)
    with Hub() as first, Hub() as second, open(writer, "w") as pipe:
        assert status_into(pipe, "check", PROFILE, faulty) == 2
        assert status_into(pipe, "diff", PROFILE, first.port, *PATIENT) == 1
        assert status_into(pipe, "apply", PROFILE, first.port, second.port, *PATIENT) == 0
    assert second.values == {3: 0, 4: 0, 5: 5}


def test_status():
    with Hub() as hub:
        hub.status = bytes(range(1, 12))
        text = on_hub("status", hub)
        counters = json.loads(on_hub("status", hub, "--json").out)
    assert hub.log()[1] == "FF 06 01 01 02 16"
    assert text.lines[:3] == ["receive-errors: 1", "transmit-errors: 2", "bus-state: 3"]
    assert list(counters.values()) == list(range(1, 12))
    assert (counters["crc_errors"], counters["single_shot_failures"]) == (9, 11)


@pytest.mark.parametrize(
    "arguments, packets",
    [
        (["restart"], ["FF 05 07 07 16"]),
        (["erase", "--yes"], ["FF 05 08 08 16"]),
        (["version"], ["FF 05 02 02 16"]),
        (["version", "--set", "A7"], ["FF 07 09 41 37 81 16", "FF 05 02 02 16"]),
        (["monitor", "--wait", 0], ["FF 06 0A 00 0A 16", "FF 06 0A 01 0B 16"]),
    ],
)
def test_the_other_functions_byte_for_byte(arguments, packets):
    with Hub() as hub:
        assert on_hub(arguments[0], hub, *arguments[1:]).status == 0
    assert hub.log() == [LOGIN, *packets]


def test_a_version_is_escaped_and_a_new_one_checked():
    with Hub(stuck=[9]) as hub:
        hub.version = b"\x1b[2J"
        assert on_hub("version", hub).out == "\\x1B[2J\n"
        assert on_hub("version", hub, "--json").out == '{"version":"\\u001b[2J"}\n'
        assert on_hub("version", hub, "--set", "new").status == 3
        assert on_hub("version", hub, "--set", "x" * 251).status == 2


@pytest.mark.parametrize("name", ["erase", "detect"])
@pytest.mark.parametrize("answer", [None, "", "n", "y"])
def test_erase_and_detect_ask_first(name, answer):
    keyboard, terminal = os.openpty()
    os.write(keyboard, f"{answer}\n".encode())
    with Hub() as hub:
        hub.node = b"\0\1\3"
        done = subprocess.run(
            command("config", name, "-d", "modbus-hub", hub.port, *PATIENT),
            stdin=subprocess.DEVNULL if answer is None else terminal,
            timeout=PATIENCE,
        )
    os.close(keyboard)
    os.close(terminal)
    assert (done.returncode, bool(hub.heard)) == ((0, True) if answer == "y" else (2, False))


def test_detect_reports_the_node_and_doubts_one_that_was_held_before():
    with Hub() as hub:
        hub.node = bytes([1, 17, 7])
        first = on_hub("detect", hub, "--yes", "--json")
        packets = hub.log()
        again = on_hub("detect", hub, "--yes")
    read = "FF 05 0C 0C 16"
    assert packets == [LOGIN, read, "FF 06 0B 01 0C 16", read, "FF 06 0B 00 0B 16"]
    assert json.loads(first.out) == {"node": 17, "extended": True, "bitrate": 125000}
    assert ["held this result before" in one.err for one in (first, again)] == [False, True]


def test_detection_is_stopped_when_nothing_is_found():
    with Hub() as hub:
        result = on_hub("detect", hub, "--yes", "--wait", 0)
    assert (result.status, result.out, hub.log()[-1]) == (1, "", "FF 06 0B 00 0B 16")


def test_monitor_shows_the_frames_as_hex():
    with Hub() as hub:
        hub.reports = [b"\x01\x08\xAA", b"", b"\x02\x01\xFF\x16"]
        result = on_hub("monitor", hub, "--count", 2, "--interval", 1)
    assert (result.status, result.lines) == (0, ["01 08 AA", "02 01 FF 16"])


def test_a_signal_stops_monitoring_in_the_hub_too():
    with Hub() as hub:
        arguments = command("config", "monitor", "-d", "modbus-hub", hub.port, *PATIENT)
        with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as monitor:
            assert "ready" in monitor.stderr.readline()
            monitor.send_signal(signal.SIGINT)
            assert monitor.wait(PATIENCE) == 0
    assert hub.log()[-1] == "FF 06 0A 01 0B 16"
