"""GVRET adapters, against one that does what the ESP32RET firmware does."""

import struct

import pytest
from config_peers import Peer
from harness import run

pytestmark = pytest.mark.usefixtures("keep")


class Adapter(Peer):
    """Its second bus is at 125k, writes text until it gets E7, and ignores settings if `stuck`."""

    def __init__(self, stuck=False):
        super().__init__()
        self.stuck = stuck
        self.buses = [(0x01, 500_000), (0x11, 125_000)]
        self.is_binary = False
        self.frames = []
        self._rest = b""

    def on_bytes(self, data):
        self._rest += data
        while size := self._obey(self._rest):
            self._rest = self._rest[size:]

    def _obey(self, data):
        if data[:1] == b"\xe7" and not self.is_binary:
            self.send(b"1234567 - 181 S 0 1 5\r\n")
            self.is_binary = True
        if data[:2] == b"\xf1\x06":
            self.send(b"\xf1\x06" + b"".join(struct.pack("<BI", *bus) for bus in self.buses))
            return 2
        if data[:2] == b"\xf1\x05" and len(data) >= 10:
            words = struct.unpack("<II", data[2:10])
            if not self.stuck:
                self.buses = [
                    (word >> 30 & 1 | word >> 25 & 0x10, word & 0xFFFFF) for word in words
                ]
            return 10
        if data[:2] == b"\xf1\x00" and len(data) > 8 and len(data) > 8 + data[7]:
            self.frames.append((self.buses[0], data[2 : 8 + data[7]].hex()))
            self.send(bytes.fromhex("f100 40420f00 81050000 01 2a 00"))
            return 9 + data[7]
        return len(data[:1]) if data[:1] != b"\xf1" else 0


def request(adapter, *flags):
    return run(
        "bridge",
        "-d",
        "gvret",
        *flags,
        "--send",
        "601#40",
        "--expect",
        "581",
        "--to",
        "compact",
        adapter.port,
    )


def test_the_bridge_sets_the_first_bus_before_it_transmits_and_leaves_the_second():
    with Adapter() as adapter:
        result = request(adapter, "--bitrate", "250k")
    assert (result.status, result.lines) == (0, ["581#2A"])
    assert adapter.frames == [((0x01, 250_000), "01060000000140")]
    assert adapter.buses[1] == (0x11, 125_000)


def test_without_a_bit_rate_it_only_asks_for_binary_frames():
    with Adapter() as adapter:
        assert request(adapter).lines == ["581#2A"]
    assert adapter.heard.startswith(b"\xe7\xe7\xf1\x00")


def test_an_adapter_that_keeps_its_rate_gets_no_frame():
    with Adapter(stuck=True) as adapter:
        result = request(adapter, "--bitrate", "250k")
    assert (result.status, adapter.frames) == (3, [])
    assert "500k" in result.err


def test_config_writes_and_reads_the_emulator(start):
    emulator = start("emulate -d gvret listen://0")
    port = f"tcp://127.0.0.1:{emulator.tcp_port}"
    profile = 'device = "gvret"\n[can]\nbitrate = "125k"\n'
    assert run("config", "apply", "-", port, stdin=profile).status == 0
    assert 'bitrate = "125k"' in run("config", "read", "-d", "gvret", port).out
