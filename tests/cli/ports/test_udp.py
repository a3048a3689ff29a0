"""udp://HOST:PORT[/LOCAL], as the network boxes offer it."""

import re
import socket

import pytest
from harness import PATIENCE, run
from relays import assert_same, numbered

RECORD = bytes.fromhex("AA C2 23 01 11 22 55")


@pytest.fixture
def box(keep):
    def box(host="127.0.0.1"):
        end = keep(socket.socket(type=socket.SOCK_DGRAM))
        end.bind((host, 0))
        end.settimeout(PATIENCE)
        return end

    return box


def url_of(end):
    return f"udp://127.0.0.1:{end.getsockname()[1]}"


def address_of(tool):
    return "127.0.0.1", int(re.search(r"udp://\S+/(\d+)", tool.err)[1])


def test_each_record_is_a_datagram_and_only_the_host_is_heard(start, box):
    converter = box()
    bridge = start("bridge -m usbcan", url_of(converter))
    bridge.send("123#1122", "123#1122")
    assert [converter.recvfrom(99) for _ in range(2)] == [(RECORD, address_of(bridge))] * 2
    box("127.0.0.2").sendto(RECORD, address_of(bridge))
    bridge.wait_for("such as 127.0.0.2, are ignored")
    frames, data = numbered(1000)
    box().sendto(data, address_of(bridge))  # from another port of the same host
    assert_same(bridge.receive(1000), frames)
    assert bridge.stop() == 0


def test_the_end_of_a_datagram_is_a_gap(start, box):
    converter = box()
    bridge = start("bridge -m transparent-id --gap 60s", url_of(converter))
    for datagram in b"\x01\x23\xaa", b"", b"\x04\x56":
        converter.sendto(datagram, address_of(bridge))
    assert bridge.receive(2) == ["123#AA", "456#"]


def test_a_box_that_is_not_there_yet_ends_nothing(start, box):
    absent = box()
    url, address = url_of(absent), absent.getsockname()
    absent.close()
    bridge = start("bridge -m usbcan --send 123# --every 10ms --count 1", url)
    with socket.socket(type=socket.SOCK_DGRAM) as converter:
        converter.bind(address)
        converter.settimeout(PATIENCE)
        converter.sendto(RECORD, converter.recvfrom(99)[1])
        assert (bridge.wait(), bridge.receive()) == (0, ["123#1122"])


def test_config_reads_a_device_from_a_given_local_port(start, box):
    unused = box()
    local = unused.getsockname()[1]
    hub = start("emulate -d modbus-hub", url_of(unused))
    url = f"udp://127.0.0.1:{address_of(hub)[1]}/{local}"
    taken = run("config", "read", "-d", "modbus-hub", url)
    assert taken.status == 3 and "in use by another program" in taken.err
    unused.close()
    result = run("config", "read", "-d", "modbus-hub", "--timeout", "30s", url)
    assert result.status == 0 and "bitrate" in result.out


@pytest.mark.parametrize("port", ["udp://5000", "udp://127.0.0.1:0", "udp://127.0.0.1:1/x"])
def test_a_malformed_address_is_exit_2(port):
    assert run("bridge", "-m", "usbcan", port).status == 2
