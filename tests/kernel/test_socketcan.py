"""SocketCAN, and real UART drivers."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from harness import run
from relays import Device, Running, run_example, until

CLASSIC = ["123#1122", "1ABCDEF0#FF00FFFF00AA55FF", "000#", "7FF#R4", "00000001#R"]
FD = ["123##0" + "A5" * 12, "1ABCDEF0##1" + "55" * 64]


def shell(line):
    subprocess.run(line.split(), check=True)


@pytest.fixture
def vcan1():
    shell("ip link add vcan1 mtu 72 up type vcan")
    yield
    subprocess.run(["ip", "link", "delete", "vcan1"])


@pytest.fixture
def candump(keep):
    def listeners():
        return Path("/proc/net/can/rcvlist_all").read_text().count(" raw")

    def candump(interface):
        before = listeners()
        dump = keep(Running(["candump", "-L", interface]))
        until(lambda: listeners() > before)
        return dump

    return candump


def has_nothing_to_do(tool):
    """Whether it waits without a time-out."""
    return Path(f"/proc/{tool.process.pid}/syscall").read_text().split()[3:4] == ["0x0"]


def next_frame(dump):
    """Without the flag 4, by which newer kernels mark every FD frame."""
    return dump.receive()[0].replace("##4", "##0").replace("##5", "##1")


def pass_both_ways(start, candump, settings, ports, frames):
    emulator = start(f"emulate {settings} {ports[0]} vcan1")
    bridge = start(f"bridge {settings} {ports[1]} vcan0")
    near, far = candump("vcan0"), candump("vcan1")
    for frame in frames:
        for interface in "vcan0", "vcan1":
            shell(f"cansend {interface} {frame}")
            assert next_frame(near) == next_frame(far) == frame
    # An echo would show here.
    for tool in bridge, emulator:
        assert tool.counters("from") == tool.counters("to") == {"frames": len(frames)}
    assert len(near.lines) == len(far.lines) == 2 * len(frames)


def test_frames_pass_over_a_pseudo_terminal(start, candump, vcan1):
    pass_both_ways(start, candump, "-m fixed69", ["pty:port", "port"], CLASSIC + FD)


# QEMU's cable stalls, which a converter that times out would take for the end of a record.
@pytest.mark.parametrize(
    "settings, frames",
    [
        ("-m slcan", CLASSIC + FD),
        ("-m fixed69 --gap 500", CLASSIC + FD),
        ("-m fixed13 --gap 500 -b 9600 --parity even", CLASSIC),
        ("-m usbcan --gap 500", CLASSIC),
    ],
    ids=["slcan", "fixed69", "fixed13-with-parity", "usbcan"],
)
def test_frames_pass_over_uarts(start, candump, vcan1, cable, settings, frames):
    pass_both_ways(start, candump, settings, cable, frames)


@pytest.mark.parametrize("baud", [600, 921_600, 1_228_800, 2_000_000])
def test_a_usb_port_takes_every_baud(start, cable, baud):
    assert f" at {baud} 8N1" in start(f"bridge -m usbcan -b {baud} {cable[1]}").err


def test_a_baud_that_the_driver_ignores_is_exit_3(cable):
    result = run("bridge", "-m", "usbcan", "-b", 921_600, cable[0])
    assert result.status == 3 and "921600" in result.err


def test_a_missing_port_lists_those_that_exist(cable):
    result = run("bridge", "/dev/ttyUSB9")
    assert result.status == 3 and all(port in result.err for port in cable)


def test_a_uart_is_locked(start, cable):
    start("bridge", cable[0])
    result = run("bridge", cable[0])
    assert result.status == 3 and "in use by another program" in result.err


def test_an_adapter_that_is_unplugged_is_set_up_again(start, cable, plug):
    emulator = start("emulate -m slcan", cable[0])
    bridge = start("bridge -m slcan", cable[1])
    bridge.send("001#")
    assert emulator.receive() == ["001#"]
    plug(False)
    bridge.wait_for("link lost: the device is gone")
    plug(True)
    bridge.wait_for("reconnected")
    bridge.send("002#")
    assert emulator.receive() == ["002#"]


def test_a_stalled_port_overflows_a_bounded_queue_and_is_counted(start, keep):
    device = keep(Device())
    bridge = start("bridge -m fixed69 port vcan0")
    shell("cangen vcan0 -g 0 -n 4000 -I 123 -L 1")
    bridge.wait_for("faster than they can leave")
    until(lambda: has_nothing_to_do(bridge))
    counters = bridge.counters("to")
    assert sum(counters.values()) == 4000 and counters["unsent"] <= 2048
    device.read(69 * counters["frames"])
    assert len(device.unread()) < 69


def test_what_the_kernel_drops_at_the_end_of_a_burst_is_counted(start, keep):
    keep(Device())
    bridge = start("bridge -m fixed13 port vcan0")
    bridge.process.send_signal(signal.SIGSTOP)
    until(lambda: bridge.status("State") == "T")
    shell("cangen vcan0 -g 0 -n 6000 -I 123 -L 1")
    bridge.process.send_signal(signal.SIGCONT)
    bridge.wait_for("faster than they can leave")
    until(lambda: has_nothing_to_do(bridge))
    counters = bridge.counters("to")
    assert sum(counters.values()) == 6000 and counters["queue-full"] > 0


def test_an_interface_that_is_missing_down_or_classic_is_named(start, keep, candump, vcan1):
    device = keep(Device())
    assert "no such CAN interface" in run("bridge", "port", "vcan9").err
    shell("ip link set vcan1 down")
    shell("ip link set vcan1 mtu 16")
    assert "the interface is down" in run("bridge", "port", "vcan1").err

    shell("ip link set vcan1 up")
    bridge = start("bridge -m slcan port vcan1")
    device.write(b"d1230\r")
    bridge.wait_for("takes no CAN FD frames")
    shell("ip link set vcan1 down")
    bridge.wait_for("went down")
    device.write(b"t1230\r")
    bridge.wait_for("dropping frames until there is a link")
    shell("ip link set vcan1 up")
    dump = candump("vcan1")
    device.write(b"t4560\r")
    assert dump.receive() == ["456#"]
    shell("ip link delete vcan1")
    assert bridge.wait() == 3
    assert bridge.counters("from") == {"frames": 1, "not-carried": 1, "link-down": 1}


def test_slcand_takes_the_bridge_for_an_adapter(start, keep, candump, cable):
    emulator = start("emulate -d usb-can-a pty:port")
    start("bridge -d usb-can-a port slcan:pty:slcan")
    keep(Running(["slcand", "-F", "-o", "-c", "-s5", os.readlink("slcan"), "slcan7"]))
    emulator.wait_for("250k")
    until(Path("/sys/class/net/slcan7").exists)
    shell("ip link set slcan7 up")
    dump = candump("slcan7")
    for frame in CLASSIC:
        shell(f"cansend slcan7 {frame}")
        assert emulator.receive() == [frame]
        emulator.send(frame)
        assert dump.receive(2) == [frame, frame]


def test_the_example():
    lines = run_example("bridge-to-socketcan")
    assert lines == ["the CAN bus got 201#01", "candump received 181#0BB8"]


def test_canlogserver_feeds_the_bridge_beside_an_interface(start, keep, candump, vcan1):
    shell("ip link set lo up")
    keep(Running(["canlogserver", "-p", "28711", "vcan0"]))
    until(lambda: f":{28711:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text())
    emulator = start("emulate -m fixed69 pty:port")
    dump = candump("vcan1")
    start("bridge -m fixed69 port candump:tcp://127.0.0.1:28711 vcan1")
    until(lambda: Path("/proc/net/can/rcvlist_all").read_text().count(" raw") == 3)
    for frame in CLASSIC + FD:
        shell(f"cansend vcan0 {frame}")
        assert (emulator.receive(), next_frame(dump)) == ([frame], frame)
