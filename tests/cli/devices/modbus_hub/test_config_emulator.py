"""The emulated hub, set up by canfdcom-config and by packets written out by hand."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest
import serial
from config_peers import hub_packet, modbus
from harness import BIN, DATA, PATIENCE, ROOT, command, run
from provisioning import PATIENT, PROFILES, config

PROFILE = PROFILES / "modbus-hub.toml"
FORMAT_1 = DATA / "state" / "format-1.json"
WRITE_REGISTER = modbus(bytes.fromhex("01 06 00 01 00 04"))


@pytest.fixture
def port(tmp_path):
    return tmp_path / "port"


@pytest.fixture
def state(tmp_path):
    return tmp_path / "hub.json"


@contextmanager
def emulator(port, *flags):
    arguments = command("emulate", "-d", "modbus-hub", f"pty:{port}", "--to", "compact", *flags)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(arguments, **pipes, text=True, bufsize=1) as process:
        try:
            process.greeting = ""
            while "ready" not in process.greeting:
                line = process.stderr.readline()
                assert line, process.greeting
                process.greeting += line
            yield process
        finally:
            process.terminate()


def host_at(port):
    return serial.Serial(str(port), 57600, timeout=PATIENCE)


def ask(host, function, data=b""):
    host.write(hub_packet(function, data))
    start = host.read(2)
    reply = start + host.read(start[1] - 2)
    assert reply == hub_packet(function, reply[3:-2])
    return reply[3:-2].hex(" ")


def read(port):
    return json.loads(config("read", "-d", "modbus-hub", port, "--json", *PATIENT).out)


def test_every_function_is_answered(port):
    with emulator(port), host_at(port) as host:
        assert ask(host, 1, [0]) == "00 00 01 03"
        assert ask(host, 1, [1]) == "01" + " 00" * 11
        assert [ask(host, 3, [1]), ask(host, 4, [0]), ask(host, 5, [14])] == ["01", "00", "0e"]
        assert ask(host, 5, [15]) == "0e"
        assert ask(host, 6, [1, 0, 0, 0, 0, 1]) == ""
        assert [ask(host, 9, b"A7"), ask(host, 2)] == ["", "41 37"]
        assert [ask(host, 10, [0]), ask(host, 10, [1])] == ["00", "01"]
        assert [ask(host, 11, [1]), ask(host, 11, [0])] == ["00", "01"]
        assert ask(host, 12) == "00 00 00"
        host.write(hub_packet(0, b"\0\0\x25\x80\2"))
        assert [ask(host, 7), ask(host, 1, [0])] == ["", "00 01 00 0e"]
        assert [ask(host, 8), ask(host, 1, [0])] == ["", "00 00 01 03"]


def test_a_new_frame_type_acts_on_the_next_message(port):
    with emulator(port) as hub, host_at(port) as host:
        host.write(WRITE_REGISTER + hub_packet(3, [1]) + WRITE_REGISTER)
        assert hub.stdout.readline() == "001#C00600010004D9C9\n"
        assert hub.stdout.readline() == "00040000#C00600010004D9C9\n"


def bus_line(address):
    message = modbus(bytes([address, 6, 0, 1, 0, 4]))
    return message, f"{address:03X}#C0{message[1:].hex()}\n"


def test_the_filter_acts_until_it_is_erased(port):
    (blocked, blocked_line), (allowed, allowed_line) = bus_line(3), bus_line(2)
    with emulator(port) as hub:
        assert config("apply", PROFILE, port, *PATIENT).status == 0
        with host_at(port) as host:
            hub.stdin.write(blocked_line + allowed_line)
            assert host.read(8) == allowed
            ask(host, 8)
            hub.stdin.write(blocked_line)
            assert host.read(8) == blocked


def test_frames_are_monitored_and_a_node_is_detected(port):
    message, line = bus_line(9)
    with emulator(port, "--bitrate", "125k") as hub, host_at(port) as host:
        ask(host, 10, [0])
        ask(host, 11, [1])
        hub.stdin.write(line)
        assert host.read(8) == message
        assert ask(host, 1, [1]).endswith("00 00 00 09 08 c0 " + message[1:].hex(" "))
        assert ask(host, 12) == "00 09 07"


def test_the_state_survives_a_kill_and_a_second_apply_changes_nothing(port, state):
    with emulator(port, "--state", state) as hub:
        assert config("apply", PROFILE, port, *PATIENT).status == 0
        hub.kill()
    stored = json.loads(state.read_text())
    assert (stored["baud"], stored["parity"], stored["allow"]) == (115200, "even", "001,002")
    port = port.with_name("again")
    with emulator(port, "--state", state), state.open() as before:
        assert config("diff", PROFILE, port, *PATIENT).status == 0
        second = config("apply", PROFILE, port, *PATIENT)
        assert os.path.samestat(os.fstat(before.fileno()), state.stat())
    assert (second.status, second.out.count("unchanged")) == (0, 3)


def test_the_state_is_replaced_and_never_rewritten_in_place(port, state):
    target = state.with_name("target.json")
    shutil.copy(FORMAT_1, target)
    target.chmod(0o640)
    state.symlink_to(target)
    with emulator(port, "--state", state), host_at(port) as host, state.open() as old:
        ask(host, 5, [0])
        assert old.read() == FORMAT_1.read_text()
    assert json.loads(target.read_text()) == json.loads(FORMAT_1.read_text()) | {"bitrate": 1000000}
    assert (state.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o640)
    assert sorted(state.parent.iterdir()) == [state, target]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_state_of_format_1_opens_in_every_release(port, state, encoding):
    state.write_text(FORMAT_1.read_text(), encoding=encoding)
    with emulator(port, "--state", state, "--bitrate", "1M", "--extended") as hub:
        assert read(port) == {
            "device": "modbus-hub",
            "version": "line4-unit07",
            "bitrate": 125000,
            "extended": True,
            "single_shot": False,
        }
    assert "overrides the given bitrate;" in hub.greeting


@pytest.mark.parametrize(
    "old, new, complaint",
    [
        ('"format": 1', '"format": 2', "a format that this version does not know"),
        ("19200", "1200", "baud: modbus-hub takes 4800"),
        ("125000", "1e300", "bitrate: "),
        ('"odd"', "1", "parity: must be a string, not '1'"),
        ("}", "", "not a state file"),
        ("true", "[" * 30000 + "]" * 30000, "extended: must be a boolean"),
        ("line4", "x" * 250, "version: "),
    ],
    ids=range(7),
)
def test_a_bad_state_is_refused_and_kept(port, state, old, new, complaint):
    text = FORMAT_1.read_text().replace(old, new)
    state.write_text(text)
    result = run("emulate", "-d", "modbus-hub", f"pty:{port}", "--state", state, "--linger", 0)
    assert (result.status, state.read_text()) == (2, text)
    assert f"{state}: " in result.err and complaint in result.err


def test_a_setting_that_cannot_be_kept_is_not_confirmed(port, tmp_path):
    folder = tmp_path / "folder"
    folder.mkdir()
    with emulator(port, "--state", folder / "hub.json") as hub:
        shutil.rmtree(folder)
        result = config("apply", PROFILE, port, *PATIENT)
        assert (result.status, hub.wait(PATIENCE)) == (3, 3)
    assert "written: nothing" in result.err


def test_an_empty_file_is_a_new_hub(port, state):
    state.touch()
    with emulator(port, "--state", state, "--bitrate", "125k"):
        assert json.loads(state.read_text())["bitrate"] == 125000


def test_stdin_is_no_state(port):
    result = run("emulate", "-d", "modbus-hub", f"pty:{port}", "--state", "-", "--linger", 0)
    assert (result.status, "--state: needs a file" in result.err) == (2, True)


def test_only_the_hub_has_a_state(port, state):
    result = run("emulate", "-d", "usb-can-a", f"pty:{port}", "--state", state, "--linger", 0)
    assert (result.status, state.exists()) == (2, False)


def test_the_example_reports_the_unit_that_fails():
    done = subprocess.run(
        ROOT / "examples" / "provision-hubs",
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"},
    )
    lines = done.stdout.splitlines()
    assert (done.returncode, lines[-1]) == (0, "exit status 3"), done.stderr
    assert {"left: bitrate = 250k: verified", "right: bitrate = 250k: unchanged"} < set(lines)
    assert {"left: label = line4-left: verified", "middle: failed", "right: done"} < set(lines)
    assert "2 done, 1 failed, 0 left" in done.stderr
