"""The Robotell USB-CAN, against python-can and against an adapter written from its protocol."""

import json

import can
import pytest
from config_peers import Peer
from harness import PATIENCE, run
from provisioning import IMPATIENT, PATIENT, config, outcomes, write_profile
from robotell_peer import BITRATE, RETRANSMIT, Adapter

pytestmark = pytest.mark.usefixtures("keep")


def test_apply_writes_only_what_differs():
    path = write_profile("robotell", '[can];bitrate = "500k";single-shot = false')
    with Adapter() as adapter:
        first = config("apply", path, adapter.port, "--json", *PATIENT)
        second = config("apply", path, adapter.port, "--json", *PATIENT)
        read = config("read", "-d", "robotell", adapter.port, "--json", *PATIENT)
    assert outcomes(first) == {"bitrate": "unchanged", "single-shot": "verified"}
    assert (set(outcomes(second).values()), adapter.writes) == ({"unchanged"}, [RETRANSMIT])
    assert json.loads(read.out) == {
        "device": "robotell",
        "serial_number": "AA55A5010203040506070809",
        "bitrate": 500_000,
        "single_shot": False,
    }


def test_the_packet_is_python_cans():
    result = config("apply", write_profile("robotell", 'can.bitrate = "500k"'), "--dry-run")
    assert result.lines == ["AA AA D0 FE FF 01 20 A1 07 00 00 00 00 00 04 FF 01 00 9A 55 55"]


@pytest.mark.parametrize("flags, writes", [("", []), ("500k", []), ("1M", [BITRATE])])
def test_the_bridge_spares_the_flash(flags, writes):
    rate = ["--bitrate", flags] if flags else []
    with Adapter() as adapter:
        result = run("bridge", "-d", "robotell", *rate, "--linger", 0, adapter.port, stdin="001#\n")
    assert (result.status, adapter.writes, adapter.frames) == (0, writes, 1)


def test_a_rate_that_does_not_stick_is_a_failure():
    path = write_profile("robotell", 'can.bitrate = "1M"')
    with Adapter(stuck=True) as adapter:
        applied = config("apply", path, adapter.port, *PATIENT)
        bridged = run("bridge", "-p", path, adapter.port, stdin="001#\n")
    assert (applied.status, bridged.status, adapter.frames) == (3, 3, 0)
    assert "was not stored" in applied.err and "has kept bitrate = 500k" in bridged.err


def test_a_port_that_only_echoes_is_no_adapter():
    class Echo(Peer):
        on_bytes = Peer.send

    path = write_profile("robotell", "can.single-shot = true")
    with Echo() as echo:
        results = [config(name, "-p", path, echo.port, *IMPATIENT) for name in ("read", "apply")]
    for result in results:
        assert result.status == 3
        assert "does not answer" in result.err


@pytest.mark.parametrize("words", ["config apply", "bridge --linger 0 -p"])
def test_an_echo_is_not_taken_for_the_value(words):
    class Echoing(Adapter):
        def on_bytes(self, data):
            self.send(data)
            super().on_bytes(data)

    with Echoing() as adapter:
        adapter.values[RETRANSMIT] = b"\1"
        path = write_profile("robotell", "can.single-shot = true")
        result = run(*words.split(), path, adapter.port, stdin="001#\n")
    assert (result.status, adapter.values[RETRANSMIT]) == (0, b"\0")


def test_python_can_configures_the_emulator_and_talks_through_it(start):
    emulator = start("emulate -d robotell pty:port")
    bus = can.Bus(interface="robotell", channel="port", bitrate=125_000)
    try:
        bus.set_auto_retransmit(True)
        assert bus.get_serial_number(PATIENCE).startswith("6361-6E66")
        bus.send(can.Message(arbitration_id=0x123, is_extended_id=False, data=b"\x11\x55"))
        assert emulator.receive() == ["123#1155"]
        emulator.send("00AA55A5#A5")
        message = bus.recv(PATIENCE)
        assert (message.arbitration_id, message.data) == (0xAA55A5, b"\xa5")
    finally:
        bus.shutdown()
    lines = config("read", "-d", "robotell", "port", *PATIENT).lines
    assert lines[-2:] == ['bitrate = "125k"', "single-shot = false"]
