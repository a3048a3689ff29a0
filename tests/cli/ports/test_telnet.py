"""A serial device server must be in raw mode. In telnet mode it changes bytes, and adds its own."""

import select
import socket
from contextlib import suppress
from pathlib import Path

import pytest
from harness import DATA, run
from relays import Device, Running, Server, until

ADVICE = "speaks telnet or RFC 2217, which changes the data; set it to raw TCP mode"
FRAME = "123#FFFB01FFFF0D00"
RECORD = "07 00000123 FFFB01FFFF0D00 00"


def is_listening(port):
    return f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()


@pytest.fixture
def ser2net(keep):
    """Returns the far end of its serial line, and its address."""

    def ser2net(accepter):
        device = keep(Device())
        with socket.create_server(("127.0.0.1", 0)) as unused:
            port = unused.getsockname()[1]
        Path("ser2net.yaml").write_text(
            "connection: &line\n"
            f"  accepter: {accepter},ipv4,127.0.0.1,{port}\n"
            f"  connector: serialdev(nouucplock),{device.path},115200n81,local\n"
        )
        keep(Running(["/usr/sbin/ser2net", "-n", "-c", "./ser2net.yaml", "-P", "ser2net.pid"]))
        until(lambda: is_listening(port))
        return device, f"tcp://127.0.0.1:{port}"

    return ser2net


@pytest.mark.parametrize("accepter", ["telnet,tcp", "telnet(rfc2217),tcp"])
@pytest.mark.parametrize(
    "words",
    [
        "bridge -m transparent {port}",
        "bridge -m fixed13 {port}",
        "bridge {port}",
        "emulate -m transparent {port}",
        "config read -d modbus-hub {port}",
        "flash --yes {port} fw.bin",
    ],
)
def test_every_tool_stops_at_ser2net_in_telnet_mode(ser2net, accepter, words):
    _, port = ser2net(accepter)
    Path("fw.bin").write_bytes(bytes(range(256)))
    result = run(*words.format(port=port).split())
    assert (result.status, result.out) == (3, "")
    assert f"{port}: the other end {ADVICE}" in result.err


@pytest.mark.parametrize("tool", ["bridge", "emulate"])
def test_frames_pass_ser2net_in_raw_mode(ser2net, start, tool):
    device, port = ser2net("tcp")
    running = start(f"{tool} -m fixed13 {port}")
    running.send(FRAME)
    device.expect(RECORD)
    device.write(RECORD)
    assert running.receive() == [FRAME]


@pytest.mark.parametrize("flags", ["--send 123#", "--send 123# --timeout 300ms", "--linger 0"])
def test_nothing_counts_as_sent_while_ser2net_has_another_client(ser2net, start, flags):
    device, port = ser2net("tcp")
    start(f"bridge -m fixed13 {port}").send(FRAME)
    device.expect(RECORD)
    result = run("bridge", "-m", "fixed13", *flags.split(), port, stdin="123#\n")
    assert (result.status, device.unread()) == (1, b"")
    assert "to CAN: 0 frames; dropped: 1 link-down" in result.err


def test_config_works_through_ser2net_in_raw_mode(ser2net, start, keep):
    device, port = ser2net("tcp")
    hub = start("emulate -d modbus-hub listen://0")
    cable = ["socat", "FD:0", f"TCP:127.0.0.1:{hub.tcp_port}"]
    keep(Running(cable, stdin=device.descriptor))
    hub.wait_for("connected")
    result = run("config", "apply", DATA / "profiles" / "modbus-hub.toml", port, "--timeout", 9000)
    assert result.status == 0, result.err


def test_flash_works_through_ser2net_in_raw_mode(ser2net, keep):
    device, port = ser2net("tcp")
    image = bytes(range(255, 127, -1))
    Path("fw.bin").write_bytes(image)
    keep(Running.tool("flash", "--yes", "--protocol", "xmodem", port, "fw.bin"))

    def asks_until_answered():
        device.write(b"\x15")
        return select.select([device.descriptor], [], [], 1)[0]

    until(asks_until_answered)
    device.expect(b"\x01\x01\xfe" + image + bytes([sum(image) % 256]))


@pytest.mark.parametrize("greeting", ["FFFB03 FFFD03 4142", "FFFB2C 4142", "FFFD00"])
def test_a_short_greeting_is_recognised(start, keep, greeting):
    server = keep(Server())
    bridge = start("bridge -m transparent", server.url)
    line = keep(server.accept())
    line.write(greeting)
    assert bridge.wait() == 3
    assert ADVICE in bridge.err and bridge.lines == []


@pytest.mark.parametrize(
    "data",
    [
        "FF",
        "FFFB",
        "FFFFFFFFFFFFFFFF",
        "FFFB010203",
        "FFFD80FFFD80",
        "FFFB01FFFF",
        "00FFFB03FFFD03",
    ],
)
def test_raw_data_that_starts_with_ff_passes(start, keep, data):
    server = keep(Server())
    bridge = start("bridge -m transparent --id 123", server.url)
    line = keep(server.accept())
    line.write(data)
    assert bridge.receive() == [f"123#{data}"]
    line.write("FFFB03FFFD03")
    assert bridge.receive() == ["123#FFFB03FFFD03"]


def test_a_frame_that_telnet_would_change_is_not_sent_to_it(keep):
    server = keep(Server())
    bridge = keep(Running.tool("bridge", "-m", "fixed13", server.url))
    line = keep(server.accept())
    line.write("FFFB03 FFFD03")
    with suppress(BrokenPipeError):
        bridge.send(FRAME)
    assert bridge.wait() == 3
    with suppress(ConnectionResetError):
        assert line.unread() == b""
