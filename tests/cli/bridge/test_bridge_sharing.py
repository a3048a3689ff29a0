"""Several buses and clients at one converter."""

import re
import socket
import subprocess
from pathlib import Path

import can
import pytest
from adapters import WeAct
from gvret_client import GvretClient
from harness import PATIENCE, run
from relays import Device, Server, Wire, numbered, until

RECORD = "AA C2 23 01 11 22 55"


def ports_of(bridge):
    ready = next(line for line in bridge.messages if "ready" in line)
    return [int(port) for port in re.findall(r":listen://(?:127.0.0.1:)?(\d+)", ready)]


def line_from(client):
    return client.read_until(b"\n").decode().split()[-1]


def logged(path):
    return [" ".join(line.split()[2:]) for line in Path(path).read_text().splitlines()]


def share_one_converter(start, keep, *flags, **options):
    """Returns the bridge, after five frames from five senders have reached everyone else."""
    emulator = start("emulate -d usb-can-a listen://0")
    bridge = start(
        f"bridge -d usb-can-a --bitrate 500k --log bus.log tcp://127.0.0.1:{emulator.tcp_port}",
        *"slcan:listen://0 gvret:listen://0 candump:listen://0".split(),
        *flags,
        **options,
    )
    slcan_port, gvret_port, lines_port = ports_of(bridge)
    channel = f"socket://127.0.0.1:{slcan_port}"
    with can.Bus(interface="slcan", channel=channel, bitrate=500_000, sleep_after_open=0) as script:
        assert script.get_version(PATIENCE) == (1, 1)
        savvy = keep(GvretClient(gvret_port))
        first, second = (keep(Wire.connect(lines_port)) for _ in range(2))
        savvy.ask("F1 09", 9)
        emulator.wait_for("the host set the adapter")

        def from_script():
            message = script.recv(PATIENCE)
            return f"{message.arbitration_id:03X}#{message.data.hex().upper()}"

        def to_script(frame):
            script.send(can.Message(arbitration_id=0x100, is_extended_id=False, data=[0xAB]))

        members = [
            (to_script, from_script),
            (lambda frame: first.write(f"{frame}\n".encode()), lambda: line_from(first)),
            (lambda frame: second.write(f"{frame}\r\n".encode()), lambda: line_from(second)),
            (savvy.send, lambda: savvy.receive()[0]),
            (emulator.send, lambda: emulator.receive()[0]),
        ]
        for number, (send, _) in enumerate(members):
            send(frame := f"10{number}#AB")
            heard = [receive() for other, (_, receive) in enumerate(members) if other != number]
            assert heard == [frame] * 4
    expected = [*(f"10{number}#AB T" for number in range(4)), "104#AB R"]
    until(lambda: logged("bus.log") == expected)
    return bridge


def test_five_programs_a_log_and_stdout_share_one_converter(start, keep):
    bridge = share_one_converter(start, keep, "--to", "compact")
    assert bridge.receive(5) == [f"10{number}#AB" for number in range(5)]
    assert (bridge.counters("to"), bridge.wait()) == ({"frames": 4}, 0)


def test_they_share_it_with_the_live_view(start, keep, monkeypatch):
    monkeypatch.setenv("CANFDCOM_NO_STAND_IN", "1")
    terminal = keep(Device("terminal"))
    bridge = share_one_converter(start, keep, "--to", "live", stdout=terminal.near)
    for name in b"103", b"104":
        terminal.read_until(name)
    assert bridge.stop() == 0


def test_gvret_answers_as_savvycan_expects(start, keep):
    with WeAct() as adapter:
        bridge = start("bridge -m slcan --bitrate 250k", adapter.port, "gvret:listen://0")
        savvy = keep(GvretClient(bridge.tcp_port))
        assert (savvy.answers[0x0C], savvy.answers[0x09]) == (b"\1", b"\xde\xad")
        assert savvy.answers[0x06] == bytes.fromhex("01 90D00300 00 00000000")
        assert savvy.ask("F1 0E" + "00" * 13 + "F1 0D", 0x0D) == bytes(15)
        assert savvy.set_bus(500_000, listen_only=True) == (0x11, 500_000)
        until(lambda: adapter.joined[-1:] == [(500_000, True)])
        assert savvy.set_bus(12_345) == (0x01, 500_000)
        bridge.wait_for("refused 12.345k")

        for frame in "18FEF100#F100F109", "123#" + "11" * 12, "123#" + "11" * 9, "800#":
            savvy.send(frame)
        savvy.send("123#", bus=1)
        until(lambda: len(adapter.commands) and adapter.commands[-1] == "d1239" + "11" * 12)
        assert adapter.frames == ["T18FEF1004F100F109"]
        adapter.send(b"d1231AA\rr1230\rT000001231F1\r")
        assert savvy.receive() == ["00000123#F1"]
        assert savvy.times[0] <= int.from_bytes(savvy.ask("F1 01", 1), "little")
        assert bridge.counters("from") == {"frames": 1, "not-carried": 2}
        assert bridge.counters("to")["invalid-record"] == 3


def test_two_bridges_join_two_converters(start, keep):
    near, far = keep(Device("near")), keep(Device("far"))
    server = start("bridge -m usbcan near candump:listen://0")
    start(f"bridge -m fixed13 far candump:tcp://127.0.0.1:{server.tcp_port}")
    server.wait_for("connected")
    near.write(RECORD)
    far.expect(fixed13 := "02 00000123 1122 000000000000")
    far.write(fixed13)
    near.expect(RECORD)
    assert server.counters("to") == server.counters("from") == {"frames": 1}


def test_a_client_that_sends_a_foreign_file_costs_nobody_else(start, keep):
    device = keep(Device())
    bridge = start("bridge -m usbcan port candump:listen://0")
    keep(Wire.connect(bridge.tcp_port)).write(b"\x1f\x8b\x08" + bytes(99) + b"\n666#\n")
    bridge.wait_for("the rest is ignored")
    keep(Wire.connect(bridge.tcp_port)).write(b"123#1122\n")
    device.expect(RECORD)


@pytest.mark.parametrize(
    "bus, warns",
    [
        ("candump:listen://0", False),
        ("candump:listen://127.0.0.1:0", True),
        ("--watch candump:listen://127.0.0.1:0", False),
    ],
)
def test_naming_a_host_gets_a_warning(start, keep, bus, warns):
    keep(Device())
    assert ("give it with --watch" in start(f"bridge -m usbcan port {bus}").err) == warns


def test_a_watcher_receives_and_cannot_transmit(start, keep):
    device = keep(Device())
    bridge = start("bridge -m usbcan port - --watch candump:listen://0")
    watcher = keep(Wire.connect(bridge.tcp_port))
    watcher.write(b"666#\n")
    bridge.wait_for("may only watch")
    bridge.send("123#1122")
    device.expect(RECORD)
    assert line_from(watcher) == "123#1122"
    assert (bridge.counters("to"), bridge.wait()) == ({"frames": 1, "watch-only": 1}, 0)


def test_port_23_names_the_privilege_that_it_needs(start, keep):
    private = ["unshare", "--map-root-user", "--net", "setpriv", "--bounding-set=-net_bind_service"]
    if subprocess.run([*private, "true"]).returncode != 0:
        pytest.skip("cannot make a private network")
    with pytest.raises(AssertionError, match="needs CAP_NET_BIND_SERVICE"):
        start("bridge -m usbcan pty:port gvret:listen://23", under=private)


@pytest.mark.parametrize("flags", ["- -", "can0 --watch can0", "--watch - --realtime", "gvret:"])
def test_buses_that_make_no_sense_are_exit_2(keep, flags):
    assert run(*f"bridge -m usbcan port {flags}".split()).status == 2


def test_frames_pass_while_clients_come_stall_and_go(start, keep):
    """The steady clients set the pace, as a bus that they can keep up with would."""
    batches, batch_size = 2500, 4000
    records = numbered(batch_size)[1]
    server = keep(Server())
    bridge = start("bridge -m usbcan", server.url, "candump:listen://0", "gvret:listen://0")
    converter = keep(server.accept())
    lines_port, gvret_port = ports_of(bridge)
    steady = [keep(socket.create_connection(("127.0.0.1", lines_port), PATIENCE)) for _ in range(2)]
    bridge.wait_for("connected", 2)
    received = memoryview(bytearray(batch_size * len("(1700000000.000000) can0 123#00000000\n")))
    visitors = []
    for batch in range(batches):
        if batch % 50 == 0:
            visitors.append(keep(Wire.connect(gvret_port if batch % 100 else lines_port)))
            visitors[-1].write("E7" if batch % 100 else "0A")
            if len(visitors) > 3:
                visitors.pop(0).close()
        if batch == batches // 4:
            early_memory = bridge.peak_memory()
        converter.write(records)
        for client in steady:
            rest = received
            while rest:
                size = client.recv_into(rest)
                assert size > 0
                rest = rest[size:]
            assert (received[25:37], received[-13:-1]) == (b"123#00000000", b"123#00000F9F")
    assert bridge.peak_memory() < min(16 << 20, early_memory + (4 << 20))
    assert bridge.counters("from") == {"frames": 10_000_000}
    assert re.search(r"client 3: \d+ frames; dropped: \d+ queue-full", bridge.err)
    assert not re.search(r"candump:\S+, client [12]: \d+ frames", bridge.err)
