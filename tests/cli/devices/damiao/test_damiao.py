"""The DAMIAO USB2CAN, with the test as the adapter or as its host."""

import pytest
from config_peers import Peer, Scripted
from harness import run
from provisioning import IMPATIENT, PATIENT, config, outcomes, write_profile
from relays import Device, Wire

pytestmark = pytest.mark.usefixtures("keep")

SET_500K = bytes.fromhex("55 05 03 AA 55")
VENDORS_SEND = bytes.fromhex(
    "55 AA 1E 01 01 00 00 00 0A 00 00 00 00 00 00 00 00 00 08 00 00 12 23 34 45 56 67 78 89 88"
)
VENDORS_REPORT = bytes.fromhex("AA 11 08 00 00 00 00 00 01 02 03 04 05 06 07 55")


def report(kind, form=0):
    return bytes([0xAA, kind, form, *bytes(12), 0x55])


def test_apply_is_acknowledged_among_frames():
    path = write_profile("damiao", 'can.bitrate = "500k"')
    with Scripted([(SET_500K, VENDORS_REPORT + report(0) + report(0x13))]) as adapter:
        result = config("apply", path, adapter.port, "--json", *PATIENT)
    assert (result.status, outcomes(result), result.err) == (0, {"bitrate": "acknowledged"}, "")


def test_apply_fails_on_a_refusal_and_on_silence():
    path = write_profile("damiao", 'can.bitrate = "500k"')
    with Scripted([(SET_500K, report(0x03))]) as adapter, Peer() as silent:
        refused = config("apply", path, adapter.port, *PATIENT)
        unanswered = config("apply", path, silent.port, *IMPATIENT)
    assert (refused.status, unanswered.status) == (3, 3)
    assert "could not set" in refused.err and "does not answer" in unanswered.err


def test_the_bridge_sends_only_when_the_rate_is_set():
    for kind, status in [(0x13, 0), (0x03, 3)]:
        with Scripted([(SET_500K, report(kind))]) as adapter:
            words = ["-d", "damiao", "--bitrate", "500k", "--linger", 0, adapter.port]
            result = run("bridge", *words, stdin="123#\n")
        assert (result.status, b"\x55\xaa\x1e" in adapter.heard) == (status, status == 0)


def test_a_rate_without_a_code_is_refused_also_where_only_the_mode_is_named():
    result = run("bridge", "-m", "damiao", "--bitrate", "333k", "pty:port")
    assert result.status == 2
    assert "not 333k" in result.err


@pytest.mark.parametrize(
    "kind, form, message, status",
    [
        (0xEE, 1, "bus-off", 1),
        (0x02, 8, "could not transmit", 1),
        (0x00, 0, "", 0),
        (0x12, 8, "", 0),
    ],
)
def test_the_bridge_counts_what_the_adapter_has_lost(start, keep, kind, form, message, status):
    adapter = keep(Device())
    bridge = start("bridge -d damiao port")
    adapter.write(report(kind, form) + VENDORS_REPORT)
    assert bridge.receive() == ["000#0001020304050607"]
    assert (bridge.stop(), len(bridge.lines)) == (status, 1)
    assert message in bridge.err


def test_the_emulator_answers_each_command(start, keep):
    emulator = start("emulate -d damiao pty:port")
    host = keep(Wire.open("port"))
    host.write(SET_500K + bytes.fromhex("55 05 0F AA 55 55 04 AA 55") + VENDORS_SEND)
    host.expect(report(0x13) + report(0x03) + report(0x00))
    host.expect("AA 12 08 00 00 00 00 12 23 34 45 56 67 78 89 55")
    assert emulator.receive() == ["000#1223344556677889"]
    emulator.send("000#0001020304050607")
    host.expect(VENDORS_REPORT)
