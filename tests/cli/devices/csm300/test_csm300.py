"""The CSM300, against a module written from its protocol, and against the emulator."""

import random
import tomllib
from functools import reduce
from operator import xor
from pathlib import Path

import pytest
from config_peers import Peer
from harness import run
from provisioning import IMPATIENT, PATIENT, check, config, outcomes, write_profile
from relays import Wire

pytestmark = pytest.mark.usefixtures("keep")

READ = bytes.fromhex("F7 F8 03 00 0C")
DONE = bytes.fromhex("F7 F8 01 13 1D")
PROFILE = (
    '[serial];baud = 460800;[can];bitrate = "250k";'
    '[conversion];mode = "head-tail";direction = "both";head = 0x27;tail = 0x39'
)


def packet(*body):
    start = bytes([0xF7, 0xF8, *body])
    return start + bytes([reduce(xor, start)])


def some_block():
    block = bytearray(random.Random(5).randbytes(60))
    block[0:5] = [1, 8, 1, 0, 12]
    block[42:44] = [1, 0]
    return bytes(block)


class Module(Peer):
    """Hears only 9600 baud. `store(block)` returns what it keeps, or None to refuse."""

    def __init__(self, store=lambda block: block):
        super().__init__()
        self.block = some_block()
        self.store = store
        self.writes = 0
        self._pending = b""

    def on_bytes(self, data):
        self._pending += data if self.host_baud() == 9600 else b""
        if self._pending == READ:
            self.send(packet(3, 60, *self.block))
        elif len(self._pending) == 65 and self._pending == packet(1, 60, *self._pending[4:64]):
            self.writes += 1
            kept = self.store(self._pending[4:64])
            self.block = kept or self.block
            self.send(DONE if kept else packet(1, 0x07))
        else:
            return
        self._pending = b""


def apply(text, port, *flags):
    return config("apply", write_profile("csm300", text), port, *(flags or PATIENT))


def test_the_unknown_bytes_come_back_untouched_and_a_second_apply_writes_nothing():
    with Module() as module:
        first = apply(PROFILE, module.port, "--json", *PATIENT)
        second = apply(PROFILE, module.port, "--json", *PATIENT)
    expected = bytearray(some_block())
    expected[0], expected[4], expected[42], expected[54], expected[55] = 15, 10, 3, 0x27, 0x39
    assert (first.status, module.block, module.writes) == (0, expected, 1)
    assert outcomes(first) == {
        **dict.fromkeys(["baud", "bitrate", "mode", "head", "tail"], "verified"),
        "direction": "unchanged",
    }
    assert "CFG and MODE low" in first.err and "set CFG high" in first.err
    assert (second.status, set(outcomes(second).values())) == (0, {"unchanged"})


def test_the_packet_equals_one_from_a_users_firmware():
    theirs = bytes.fromhex(
        "F7 F8 01 3C 0F 08 01 00 0A 00 00 00 00 08 FF FF FF FF 00 00 00 00 00 00 00 00 FF FF FF FF"
        "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03 00 08 00 00 08 18 00 01 01 01 00 A5 5A"
        "0F 05 01 01 D9"
    )
    before = bytearray(theirs[4:64])
    before[0], before[4], before[42], before[43], before[54], before[55] = 1, 12, 1, 2, 0, 0
    with Module() as module:
        module.block = bytes(before)
        result = apply(PROFILE.replace("0x27", "0xA5").replace("0x39", "0x5A"), module.port)
    assert (result.status, module.heard) == (0, READ + theirs + READ)


def test_read_and_diff():
    with Module() as module:
        module.block = b"\x63" + module.block[1:]
        text = config("read", "-d", "csm300", module.port, *PATIENT).out
        differs = config("diff", write_profile("csm300", PROFILE), module.port, *PATIENT)
    assert tomllib.loads(text) == {
        "device": "csm300",
        "serial": {},
        "can": {"bitrate": "500k"},
        "conversion": {"direction": "both", "head": module.block[54], "tail": module.block[55]},
    }
    assert '# mode = "transparent"' in text and '# baud = "code 99"' in text
    assert (differs.status, module.writes) == (1, 0)
    assert "mode: the device has transparent, the profile head-tail" in differs.lines


def test_a_module_that_is_left_in_another_mode_is_pointed_out():
    with Module() as module:
        result = apply('can.bitrate = "1M"', module.port)
    assert (result.status, module.block[42]) == (0, 1)
    assert "not in head-tail" in result.err


@pytest.mark.parametrize(
    "store, complaint",
    [
        (lambda block: None, "refused the settings"),
        (lambda block: some_block(), "was not stored"),
        (lambda block: block[:20] + bytes([block[20] ^ 1]) + block[21:], "byte 20"),
    ],
)
def test_a_write_that_goes_wrong_fails(store, complaint):
    with Module(store) as module:
        result = apply(PROFILE, module.port)
    assert (result.status, module.writes) == (3, 1)
    assert complaint in result.err


def test_a_running_module_gets_one_request_and_nothing_else():
    with Peer() as running:
        result = apply(PROFILE, running.port, *IMPATIENT)
    assert (result.status, running.heard) == (3, READ)


def test_a_dry_run_marks_the_bytes_that_will_be_read():
    lines = apply('can.bitrate = "5k"', "--dry-run").lines
    assert lines[1] == "F7 F8 01 3C ?? ?? ?? ?? 01" + 56 * " ??"
    assert lines[0] == lines[2] == "F7 F8 03 00 0C"


@pytest.mark.parametrize("text", ['filter.allow = ["1"]', "can.id = 0x1", "can.extended = true"])
def test_a_setting_whose_bytes_are_unknown_is_refused(text):
    status, report = check("csm300", text)
    assert status == 2
    assert "not documented how to write it" in report["faults"][0]["message"]


def test_the_emulator_takes_a_profile_and_then_converts_by_it(start):
    emulator = start("emulate -d csm300 --head 40 --tail 1A pty:port")
    assert apply(PROFILE, "port").status == 0
    assert config("diff", "unit.toml", "port", *PATIENT).status == 0
    bridge = start("bridge -p unit.toml port")
    bridge.send("12345678#AA")
    assert emulator.receive() == ["12345678#AA"]
    emulator.send("000#010B")
    assert bridge.receive() == ["000#010B"]


def test_the_emulator_refuses_a_mode_whose_settings_are_unknown(start, keep):
    start("emulate -d csm300 --head 40 --tail 1A pty:port")
    host = keep(Wire.open("port"))
    host.write(packet(1, 60, *some_block()))
    host.expect(packet(1, 0x07))


def test_its_packets_in_a_capture_are_no_damage():
    frame = bytes.fromhex("27 05 00 00 00 01 0B 39")
    Path("capture.bin").write_bytes(frame + READ + packet(3, 60, *some_block()) + DONE + frame)
    result = run("decode", "-d", "csm300", "--head", 27, "--tail", 39, "--explain", "capture.bin")
    assert (result.status, result.err, result.out.count("000#010B")) == (0, "", 2)
    assert "read the settings" in result.out


@pytest.mark.parametrize("words", ["encode -d csm300 123#", "bridge -d csm300 --head 1 pty:port"])
def test_head_and_tail_have_no_default(words):
    result = run(*words.split())
    assert result.status == 2
    assert "give --head and --tail" in result.err
