"""RobStride's USB-CAN module, against one written from its drivers, and against the emulator."""

import json
import subprocess

import pytest
from at_peers import Robstride
from config_peers import Peer
from harness import PATIENCE, command, run
from provisioning import PATIENT, config, outcomes, write_profile
from relays import Device

pytestmark = pytest.mark.usefixtures("keep")

FRAME = bytes.fromhex("41 54 24 60 00 00 02 11 22 0D 0A")
SET_UP = ["AT+CG", "AT+CAN_BAUD=500000", "AT+CAN_BAUD=?", "AT+AT"]


def test_apply_writes_the_rate_once_and_read_gives_it_back():
    path = write_profile("robstride", '[serial];baud = 9600;[can];bitrate = "500k"')
    with Robstride() as module:
        first = config("apply", path, module.port, "--json", *PATIENT)
        assert module.host_baud() == 9600
        second = config("apply", path, module.port, "--json", *PATIENT)
        read = config("read", "-d", "robstride", module.port, "--json", *PATIENT)
    assert (outcomes(first), outcomes(second)) == (
        {"bitrate": "verified"},
        {"bitrate": "unchanged"},
    )
    assert module.commands[:5] == ["AT+CG", "AT+CAN_BAUD=?", *SET_UP[1:]]
    assert (module.written(), module.configuring) == (SET_UP[1:2], False)
    assert json.loads(read.out) == {"device": "robstride", "bitrate": 500_000}


def test_frames_before_the_first_answer_do_no_harm():
    def with_traffic(line, answer):
        return 3 * FRAME.decode() + answer if line == "AT+CG" else answer

    with Robstride(corrupt=with_traffic) as module:
        assert config("read", "-d", "robstride", module.port, *PATIENT).status == 0


@pytest.mark.parametrize("flags", ["-d robstride", "-m at-frame"])
def test_the_bridge_sets_the_rate_before_it_sends(flags):
    with Robstride() as module:
        words = [*flags.split(), "--bitrate", "500k", "--linger", 0, module.port]
        assert run("bridge", *words, stdin="123#1122\n").status == 0
    assert list(dict.fromkeys(module.commands)) == [*SET_UP, FRAME[:-2].decode()]


def test_without_a_rate_the_bridge_sends_only_frames_and_suggests_one(keep):
    module, terminal = keep(Device()), keep(Device("terminal"))
    words = command("bridge", "-d", "robstride", "--send", "123#1122", "--timeout", "4s", "port")
    subprocess.run(words, stderr=terminal.near, timeout=PATIENCE, check=True)
    assert module.unread() == FRAME
    assert b"give --bitrate" in terminal.unread()


@pytest.mark.parametrize(
    "module, complaint",
    [
        (lambda: Robstride(stuck=True), "+CAN_BAUD:1000000"),
        (lambda: Robstride(corrupt=lambda line, ok: "ERROR\r\n" if "=" in line else ok), "ERROR"),
        (Peer, "does not answer AT+CG"),
    ],
)
def test_no_frame_is_sent_at_a_rate_that_is_not_confirmed(module, complaint):
    with module() as peer:
        result = run(
            "bridge", "-d", "robstride", "--bitrate", "500k", peer.port, stdin="123#1122\n"
        )
    assert (result.status, FRAME in peer.heard) == (3, False)
    assert complaint in result.err
    assert peer.heard.endswith(b"AT+AT\r\n")


def test_a_script_that_fails_leaves_the_mode_that_it_has_entered():
    with Robstride() as module:
        result = config("at", "-d", "robstride", module.port, "AT+CG", "AT+X", "AT+AT", *PATIENT)
    assert (result.status, module.configuring) == (3, False)


def test_the_emulator_serves_config_and_the_bridge(start):
    emulator = start("emulate -d robstride pty:port")
    bridge = start("bridge -d robstride --bitrate 250k port")
    bridge.send("1200FD01#0570000001000000")
    assert emulator.receive() == ["1200FD01#0570000001000000"]
    emulator.send("123#1122")
    assert bridge.receive() == ["123#1122"]
    assert bridge.stop() == 0
    assert 'bitrate = "250k"' in config("read", "-d", "robstride", "port", *PATIENT).lines
