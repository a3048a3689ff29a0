"""The bridge and the emulator carry traffic both ways, in every mode that they share."""

import pytest
from relays import assert_same, log_of, random_frames

CLASSIC = ["123#1122", "1ABCDEF0#AA55AA55AA55AA55", "000#", "7FF#R4", "00000001#R"]
FD = ["123##0" + "A5" * 12, "1ABCDEF0##1" + "55" * 64]

# Settings, and serial frames, each as the CAN frames that it stands for.
MODES = {
    "-m fixed13": [CLASSIC],
    "-m fixed69": [CLASSIC + FD],
    "-m usbcan": [CLASSIC],
    "-m usbcan20": [CLASSIC],
    "-m slcan": [CLASSIC + FD],
    "-d can232 -m fixed13": [CLASSIC],
    "-d usb-can-a --bitrate 125k": [CLASSIC],
    "-m transparent --id 55": [["055#01"], ["055#0102030405060708"]],
    "-m transparent --id 55 --with-id": [["055#01"], ["055#0102030405060708"]],
    "-m transparent --id 55 --with-info --with-id": [["055#01"], ["055#0102030405060708"]],
    "-m transparent --id 55 --fd --brs": [["055##1" + "C3" * 64], ["055##1" + "3C" * 8]],
    "-m transparent-id": [["123#1122"], ["7FF#"], ["001#0102030405060708"]],
    "-m transparent-id --extended --id-offset 2 --id-length 3": [["00ABCDEF#01020304"]],
    "-m modbus": [["001#000300000002"], ["011#8110000100020400", "011#C20A0102"]],
    "-m modbus --fd": [["011##0001700010001000200010203"], ["002##0000300000001"]],
    "-d modbus-hub": [["001#C00300000002C40B"], ["001#800304112233444B", "001#41C6"]],
}


@pytest.mark.parametrize("transport", ["pty", "tcp"])
@pytest.mark.parametrize("settings", MODES)
def test_traffic_passes_both_ways(start, settings, transport):
    if transport == "pty":
        emulator = start(f"emulate {settings} pty:port")
        bridge = start(f"bridge {settings} port")
    else:
        emulator = start(f"emulate {settings} listen://0")
        bridge = start(f"bridge {settings} tcp://127.0.0.1:{emulator.tcp_port}")
    for frames in MODES[settings]:
        for sender, receiver in (bridge, emulator), (emulator, bridge):
            sender.send(*frames)
            assert receiver.receive(len(frames)) == frames
    total = {"frames": sum(map(len, MODES[settings]))}
    for tool in bridge, emulator:
        assert (tool.counters("from"), tool.counters("to"), tool.wait()) == (total, total, 0)


@pytest.mark.parametrize(
    "mode, transport",
    [
        *((mode, "pty") for mode in ("fixed13", "fixed69", "usbcan", "usbcan20", "slcan")),
        ("fixed13", "tcp"),
    ],
)
def test_200000_frames_each_way_at_once_arrive_complete_and_in_order(start, keep, mode, transport):
    count = 200_000
    fd = mode in ("fixed69", "slcan")
    to_can, from_can = (random_frames(count, seed, fd) for seed in (1, 2))
    port = "pty:port" if transport == "pty" else "listen://0"
    emulator = start(f"emulate -m {mode} {port}", stdin=keep(log_of(from_can, "bus.log")))
    port = "port" if transport == "pty" else f"tcp://127.0.0.1:{emulator.tcp_port}"
    bridge = start(f"bridge -m {mode} {port}", stdin=keep(log_of(to_can, "host.log")))

    assert_same(bridge.receive(count), from_can)
    assert_same(emulator.receive(count), to_can)
    for tool in bridge, emulator:
        assert tool.counters("from") == tool.counters("to") == {"frames": count}


def test_transparent_with_the_info_byte_brings_200000_frames_from_can(start, keep):
    settings = "-m transparent --with-info --with-id"
    frames = random_frames(200_000, 3, fd=True)
    start(f"emulate {settings} pty:port", stdin=keep(log_of(frames)))
    bridge = start(f"bridge {settings} --count {len(frames)} port")
    assert_same(bridge.receive(len(frames)), frames)
    assert bridge.wait() == 0


def test_serial_frames_that_are_sent_together_keep_their_gaps(start):
    # The bridge leaves far more than the emulator needs, so that a busy machine changes nothing.
    emulator = start("emulate -m transparent-id --gap 1 pty:port")
    bridge = start("bridge -m transparent-id --gap 200 port")
    emulator.wait_for("connected")
    frames = ["001#11", "002#2222", "003#33"]
    bridge.send(*frames)
    assert emulator.receive(3) == frames


@pytest.mark.parametrize("mode", ["fixed13", "fixed69", "usbcan", "usbcan20", "slcan"])
def test_without_a_mode_the_bridge_detects_one_and_only_receives(start, mode):
    frames = random_frames(100, 4, fd=mode == "fixed69")
    emulator = start(f"emulate -m {mode} pty:port")
    bridge = start("bridge port")
    emulator.send(*frames)
    assert bridge.receive(100) == frames
    bridge.wait_for(f"{mode}; receiving only")

    bridge.send("123#11")
    bridge.wait_for("give --mode")
    assert bridge.counters("to") == {"frames": 0, "no-mode": 1}
    assert emulator.counters("to") == {"frames": 0}
    assert bridge.wait() == 1
