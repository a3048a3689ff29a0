"""Lost peers, stalled readers and noise end in recovery and true counters; idling costs nothing."""

import random
import signal
import struct
import subprocess
import termios
import time
from fcntl import ioctl
from pathlib import Path

import pytest
from harness import run
from relays import Device, Server, Wire, assert_same, in_background, log_of, numbered, until

FRAME = "AA C2 23 01 11 22 55"


def is_asleep_without_a_timer(tool):
    """Whether it is blocked in a system call whose third argument, the time-out, is null."""
    call = Path(f"/proc/{tool.process.pid}/syscall").read_text().split()
    return tool.status("State") == "S" and call[3:4] == ["0x0"]


def unread(descriptor):
    return struct.unpack("i", ioctl(descriptor, termios.FIONREAD, bytes(4)))[0]


def send_until_taken(tool, *frames):
    tool.send(*frames)
    until(lambda: unread(tool.process.stdin) == 0 and tool.status("State") == "S")


def wait_until_stalled(tool):
    until(lambda: unread(tool.process.stdout) > 32768 and tool.status("State") == "S")


@pytest.mark.parametrize("transport", ["pty", "tcp"])
def test_the_bridge_outlives_a_converter_that_is_killed(start, transport):
    emulator = start("emulate -d usb-can-a", "pty:port" if transport == "pty" else "listen://0")
    ends = ["pty:port", "port"]
    if transport == "tcp":
        ends = [f"listen://{emulator.tcp_port}", f"tcp://127.0.0.1:{emulator.tcp_port}"]
    bridge = start("bridge -d usb-can-a --bitrate 250k", ends[1])
    for life in 1, 2, 3:
        emulator.wait_for("the host set the adapter: usbcan, 2000000 baud, 250k")
        bridge.send(f"10{life}#")
        emulator.send(f"20{life}#")
        assert (emulator.receive(), bridge.receive()) == ([f"10{life}#"], [f"20{life}#"])
        emulator.close()
        bridge.wait_for("link lost", times=life)
        send_until_taken(bridge, "7FF#DEAD", "7FF#DEAD")
        emulator = start("emulate -d usb-can-a", ends[0])
    assert bridge.counters("to") == {"frames": 3, "link-down": 6}
    assert (bridge.counters("from"), bridge.wait()) == ({"frames": 3}, 1)


@pytest.mark.parametrize(
    "mode, half, whole",
    [
        ("usbcan", "AA C8 23 01 AA C0 FF", FRAME),
        ("fixed13", "08 00 00 07 FF 01", "02 00 00 01 23 11 22 00 00 00 00 00 00"),
        ("slcan", b"t7FF1AA", b"t12321122\r"),
        ("transparent-id --gap 500", "07 FF 01", "01 23 11 22"),
    ],
)
def test_a_frame_that_the_link_cuts_short_is_dropped(start, keep, mode, half, whole):
    bridge = start(f"bridge -m {mode} pty:port")
    for data in half, whole:
        converter = keep(Wire.open("port"))
        converter.write(data)
        if data is half:
            converter.close()
            bridge.wait_for("the peer has gone")
    assert bridge.receive() == ["123#1122"]
    assert bridge.counters("from") == {"frames": 1, "incomplete": 1}


def test_queued_frames_are_never_sent_late(start, keep):
    device = keep(Device())
    bridge = start("bridge -m transparent-id --gap 60000 port")
    bridge.send("001#", "002#", "003#")
    device.expect("00 01")
    device.close()
    bridge.wait_for("link lost")
    device = keep(Device())
    bridge.wait_for("reconnected")
    bridge.send("004#")
    device.expect("00 04")
    assert bridge.counters("to") == {"frames": 2, "link-down": 2}


def test_a_regular_file_waits_for_the_link(start, keep):
    device = keep(Device())
    log = keep(log_of(["001#", "002#"]))
    bridge = start("bridge -m transparent-id --gap 60000 port", stdin=log)
    device.expect("00 01")
    device.close()
    bridge.wait_for("link lost")
    keep(Device()).expect("00 02")
    assert bridge.counters("to") == {"frames": 2}


def test_a_replay_ends_although_the_link_is_lost_after_its_last_frame(start, keep):
    device = keep(Device())
    log = keep(log_of(["(1.0) can0 001#"]))
    bridge = start("bridge -m transparent-id --gap 60000 --realtime --linger 0 port", stdin=log)
    device.expect("00 01")
    device.close()
    assert bridge.wait() == 0


def test_hosts_may_leave_the_emulator_and_come_back(start, keep):
    emulator = start("emulate -m usbcan pty:port")
    for visit in 1, 2, 3:
        send_until_taken(emulator, "7FF#DEAD")
        host = keep(Wire.open("port"))
        emulator.send("123#1122", "456#")
        host.expect(FRAME)  # and leaves the second frame unread
        host.write(FRAME)
        host.close()
        assert emulator.receive() == ["123#1122"]
        emulator.wait_for("the peer has gone", times=visit)
    assert emulator.counters("from") == {"frames": 6, "link-down": 3}


def test_what_a_peer_sent_before_it_went_is_read_although_a_write_fails(start, keep):
    frames, data = numbered(3000)
    server = keep(Server())
    bridge = start("bridge -m usbcan", server.url)
    converter = keep(server.accept())
    bridge.send("123#")
    until(lambda: unread(converter.descriptor) > 0)
    bridge.process.send_signal(signal.SIGSTOP)
    converter.write(data)
    until(lambda: ioctl(converter.descriptor, termios.TIOCOUTQ, bytes(4)) == bytes(4))
    converter.close()  # with bytes unread, which resets the connection
    bridge.send("123#")
    bridge.process.send_signal(signal.SIGCONT)
    assert_same(bridge.receive(3000), frames)


def test_a_stalled_stdout_loses_nothing_and_does_not_block_sending(start, keep):
    frames, data = numbered(100_000)
    device = keep(Device())
    bridge = start("bridge -m usbcan port", reading=False)
    in_background(device.write, data)
    wait_until_stalled(bridge)
    bridge.send("123#1122")
    device.expect(FRAME)
    bridge.start_reading()
    assert_same(bridge.receive(len(frames)), frames)
    assert bridge.peak_memory() < 16 << 20
    assert (bridge.counters("from"), bridge.wait()) == ({"frames": len(frames)}, 0)


def test_a_stalled_port_loses_nothing_and_does_not_block_receiving(start, keep):
    frames, data = numbered(100_000)
    device = keep(Device())
    bridge = start("bridge -m usbcan port")
    in_background(bridge.send, *frames)
    until(lambda: unread(device.descriptor) > 4000 and bridge.status("State") == "S")
    device.write(FRAME)
    assert bridge.receive() == ["123#1122"]
    assert device.read(len(data)) == data
    assert bridge.counters("to") == {"frames": len(frames)}


def test_a_source_that_cannot_wait_overflows_a_bounded_queue_and_is_counted(start, keep):
    # Bytes that wait would lose their gaps, so in this mode the port is read whatever happens.
    host = keep(Device())
    emulator = start("emulate -m transparent-id --gap 2 port", reading=False)

    def bytes_read():
        return int(Path(f"/proc/{emulator.process.pid}/io").read_text().split()[1])

    for _ in range(160):
        before = bytes_read()
        host.write(bytes(2 + 8 * 125))
        until(lambda: bytes_read() > before and is_asleep_without_a_timer(emulator))
    emulator.wait_for("faster than they can leave")
    assert emulator.peak_memory() < 16 << 20
    emulator.start_reading()
    emulator.receive(16_384)
    host.write("01 23")
    until(lambda: emulator.lines[-1].endswith("123#"))
    passed = len(emulator.lines)
    assert emulator.counters("to") == {"frames": passed, "queue-full": 160 * 125 + 1 - passed}


def test_a_signal_counts_what_a_stalled_reader_never_got(start, keep):
    frames, data = numbered(3000)
    device = keep(Device())
    bridge = start("bridge -m usbcan --capture seen.txt port", reading=False)
    device.write(data)
    until(lambda: Path("seen.txt").read_text().endswith(data[-3:].hex(" ").upper() + "\n"))
    counters = bridge.counters("from")
    bridge.start_reading()
    assert bridge.wait() == 1
    assert_same(bridge.receive(len(bridge.lines)), frames[: counters["frames"]])
    assert counters == {"frames": len(bridge.lines), "unsent": 3000 - len(bridge.lines)}


@pytest.mark.parametrize("port", ["listen://0", "pty:port"])
def test_linger_waits_for_a_peer_that_is_slow_to_read(start, keep, port):
    frames, data = numbered(100_000 if port == "listen://0" else 100)
    bridge = start(f"bridge -m usbcan --linger 0 {port}", stdin=keep(log_of(frames)))
    peer = keep(Wire.open("port") if port == "pty:port" else Wire.connect(bridge.tcp_port))
    # Longer than a silent peer is given, in the case of TCP.
    with pytest.raises(subprocess.TimeoutExpired):
        bridge.process.wait(1 if port == "pty:port" else 12)
    assert peer.read(len(data)) == data
    assert bridge.wait() == 0


def test_a_network_that_goes_silent_is_noticed_and_nothing_is_sent_late(start):
    private = ["unshare", "--map-root-user", "--net"]
    if subprocess.run([*private, "true"]).returncode != 0:
        pytest.skip("cannot make a private network")
    with_loopback = [*private, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    emulator = start("emulate -m fixed13 listen://0", under=with_loopback)
    inside = ["nsenter", f"--target={emulator.process.pid}", "-U", "-n", "--preserve-credentials"]
    bridge = start(f"bridge -m fixed13 tcp://127.0.0.1:{emulator.tcp_port}", under=inside)
    emulator.wait_for("connected")

    subprocess.run([*inside, "ip", "link", "set", "lo", "down"], check=True)
    bridge.send("7FF#DEAD")
    bridge.wait_for("link lost: the other end does not answer")
    emulator.wait_for("the peer has gone")  # although it has sent nothing
    subprocess.run([*inside, "ip", "link", "set", "lo", "up"], check=True)
    bridge.wait_for("reconnected")
    bridge.send("123#")
    assert emulator.receive() == ["123#"]


@pytest.mark.parametrize("mode", ["usbcan", "usbcan20", "fixed13", "fixed69", "slcan"])
def test_line_noise_costs_no_frame_and_each_burst_is_counted(start, keep, mode):
    frames = [f"123#{number:016X}" for number in range(1, 401)]
    records = [bytes.fromhex(line) for line in run("encode", "-m", mode, *frames).lines]
    dice = random.Random(5)
    for place in range(380, 0, -40):
        records.insert(place, bytes(dice.randrange(0xC9, 0xFF) for _ in range(dice.randint(5, 40))))
    device = keep(Device())
    bridge = start(f"bridge -m {mode} port")
    device.write(b"".join(records))
    assert_same(bridge.receive(400), frames)
    assert (bridge.counters("from"), bridge.wait()) == ({"frames": 400, "invalid-record": 10}, 1)


def test_the_emulator_is_back_in_step_after_noise_and_a_silence(start, keep):
    emulator = start("emulate -m fixed13 pty:port")
    host = keep(Wire.open("port"))
    host.write("FF" * 13 + "08 00 00")
    emulator.wait_for("skipped 3 bytes")
    host.write("02 00 00 01 23 11 22 00 00 00 00 00 00")
    assert emulator.receive() == ["123#1122"]
    assert emulator.counters("to") == {"frames": 1, "invalid-record": 1, "incomplete": 1}


@pytest.mark.parametrize("mode", ["usbcan", "fixed13", "transparent-id", "slcan"])
@pytest.mark.parametrize("transport", ["pty", "tcp"])
def test_idle_tools_make_no_wake_ups(start, mode, transport):
    lonely = start(f"bridge -m {mode} pty:nobody slcan:listen://0")
    emulator = start(f"emulate -m {mode}", "pty:port" if transport == "pty" else "listen://0")
    port = "port" if transport == "pty" else f"tcp://127.0.0.1:{emulator.tcp_port}"
    bridge = start(f"bridge -m {mode} {port}")
    for sender, receiver in (bridge, emulator), (emulator, bridge):
        sender.send("123#1122")
        receiver.receive()
    bridge.process.stdin.close()

    tools = lonely, emulator, bridge
    until(lambda: all(map(is_asleep_without_a_timer, tools)))

    def had_a_quiet_spell():
        before = [tool.status("voluntary_ctxt_switches") for tool in tools]
        time.sleep(0.3)  # the time that is observed; no event is waited for
        return before == [tool.status("voluntary_ctxt_switches") for tool in tools]

    until(had_a_quiet_spell)
    assert all(map(is_asleep_without_a_timer, tools))
