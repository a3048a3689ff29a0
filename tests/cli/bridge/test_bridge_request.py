"""--send, --expect, --timeout, --every and --stats."""

import signal
import subprocess
import termios
import time

import pytest
from adapters import Slcan, UsbCanA
from harness import run
from relays import Device, run_example, until

REQUEST = "AA C1 01 06 40 55"
REPLY = "AA C3 81 05 43 18 10 55"
OTHER = "AA C1 01 07 05 55"
ASK = "bridge -m usbcan --to compact --send 601#40"


@pytest.fixture
def device(keep):
    return keep(Device())


def test_one_command_reads_an_object():
    with Slcan(reply=b"t701105\rt58184318100129000000\r") as adapter:
        words = "-m slcan --bitrate 500k --send 601#4018100100000000 --expect 581#43 --timeout 30s"
        result = run("bridge", *words.split(), "--to", "compact", adapter.port)
    assert (result.status, result.lines) == (0, ["581#4318100129000000"])
    assert adapter.frames == ["t60184018100100000000"] and not adapter.is_open


@pytest.mark.parametrize(
    "patterns, matches",
    [
        ("581", True),
        ("580-5FF", True),
        ("581#43xx10", True),
        ("581#4X", True),
        ("123 --expect 581#43", True),
        ("00000581", False),
        ("581#60", False),
        ("581#431810xx", False),
    ],
)
def test_patterns(start, device, patterns, matches):
    bridge = start(f"{ASK} --expect {patterns} --expect 7FF --timeout 30s port")
    device.expect(REQUEST)
    device.write(OTHER + "00 11 22" + REPLY + "AA C0 FF 07 55")
    assert (bridge.wait(), bridge.lines) == (0, ["581#431810" if matches else "7FF#"])


def test_no_reply_is_exit_1(device):
    result = run(*f"{ASK} --expect 581 port".split())
    device.expect(REQUEST)
    assert (result.status, result.out) == (1, "") and "no frame matched" in result.err


def test_a_frame_from_before_the_request_is_no_reply(device):
    device.write(REPLY * 400)
    result = run(*f"{ASK} --expect 581 --timeout 200 port".split())
    assert (result.status, result.out) == (1, "")


@pytest.mark.parametrize("flags", ["--expect 581 --count 2", "--count 2"])
def test_too_few_frames_are_exit_1(start, device, flags):
    bridge = start(f"{ASK} {flags} --timeout 60s port")
    device.expect(REQUEST)
    device.write(REPLY)
    bridge.receive()
    assert bridge.stop() == 1 and "only 1 of 2 frames" in bridge.err


def test_send_alone_ends_when_the_frames_have_left_and_reads_no_stdin(start, device):
    bridge = start(f"{ASK} --send 701#05 port")
    assert bridge.wait() == 0
    assert device.unread() == bytes.fromhex(REQUEST + OTHER)


@pytest.mark.parametrize("flags", ["--send 123##100", "--allow 581"])
def test_a_frame_that_is_not_sent_is_exit_1(device, flags):
    assert run(*f"{ASK} {flags} port".split()).status == 1


def test_a_match_is_no_reply_if_the_request_was_not_sent(start, device):
    bridge = start(f"{ASK} --allow 581 --expect 581 --timeout 60s port")
    bridge.wait_for("was not sent")
    device.write(REPLY)
    assert bridge.wait() == 1


def test_a_time_out_of_zero_still_sends(device):
    assert run(*f"{ASK} --timeout 0 port".split()).status == 0
    device.expect(REQUEST)


def test_the_frame_is_sent_although_the_reader_goes_during_the_set_up(start, keep):
    with UsbCanA() as adapter:
        words = "bridge -d usb-can-a --bitrate 500k --send 601#40"
        bridge = start(words, adapter.port, reading=False)
        bridge.process.stdout.close()
        adapter.send(bytes.fromhex(OTHER))
        assert bridge.wait() == 0
    assert adapter.frames == [REQUEST]


@pytest.mark.parametrize("flags", ["", "--every 10ms", "--timeout 60s"])
def test_a_frame_that_never_left_is_exit_1_although_the_reader_has_gone(start, flags):
    bridge = start(f"{ASK} {flags} pty:nobody", reading=False)
    bridge.process.stdout.close()
    assert bridge.wait() == 1
    assert bridge.counters("to") == {"frames": 0, "unsent": 1}


def test_allow_warns_once_of_frames_to_send(device):
    result = run(*"bridge -m usbcan --allow 581 --linger 0 port".split(), stdin="601#\n602#\n")
    assert (result.status, result.err.count("--allow also filters")) == (0, 1)


def test_timeout_alone_is_exit_0_and_also_ends_the_wait_for_a_peer(device):
    assert run(*"bridge -m usbcan --timeout 50ms port".split()).status == 0
    assert run(*f"{ASK} --timeout 50ms listen://0".split()).status == 1


@pytest.mark.parametrize(
    "flags, unsent",
    [("-d usb-can-a", {}), ("-m slcan --send 601#40", {"unsent": 1})],
)
def test_timeout_ends_a_set_up_whose_port_is_blocked(start, device, flags, unsent):
    termios.tcflow(device.near, termios.TCOOFF)
    bridge = start(f"bridge {flags} --bitrate 500k --timeout 50ms port")
    assert (bridge.wait(), device.unread()) == (1, b"")
    assert "the port accepts no data" in bridge.err
    assert bridge.counters("to") == {"frames": 0, **unsent}


def test_every_repeats_and_a_hold_up_causes_no_burst(start, device):
    began = time.monotonic()
    bridge = start(f"{ASK} --every 20ms port")
    device.expect(REQUEST * 3)
    bridge.process.send_signal(signal.SIGSTOP)
    until(lambda: bridge.status("State") == "T")
    time.sleep(1)
    bridge.process.send_signal(signal.SIGCONT)
    device.expect(REQUEST * 3)
    sent = bridge.counters("to")["frames"]
    assert sent <= (time.monotonic() - began - 1) / 0.02 + 3


@pytest.mark.parametrize(
    "flags, counts, warns",
    [
        ("A --every 20ms B --every 60s", ("many", 1), False),
        ("A --every 60s B --every 20ms", (1, "many"), False),
        ("--every 20ms A B", ("many", "many"), False),
        ("A --every 20ms B", ("many", "many"), False),
        ("A B --every 20ms --every 60s", (1, 1), True),
        ("A --every 20ms A --every 60s B", ("many", 1), True),
        # The quick frame alone keeps the port busy.
        ("--bitrate 10k A --every 1ms B --every 50ms", ("many", "many"), False),
    ],
)
def test_each_every_is_for_the_frames_before_it(device, flags, counts, warns):
    flags = flags.replace("A", "--send 601#40").replace("B", "--send 701#05")
    result = run(*f"bridge -m usbcan {flags} --timeout 400ms port".split())
    sent = device.unread().hex(" ").upper()
    seen = tuple("many" if (count := sent.count(it)) > 2 else count for it in (REQUEST, OTHER))
    assert (result.status, seen, "--every" in result.err) == (0, counts, warns)


@pytest.mark.parametrize("timeout, status", [("30s", 0), ("300ms", 1)])
def test_a_reply_is_not_enough_while_requests_are_unsent(start, device, timeout, status):
    requests = " ".join(f"--send 60{node}#40" for node in range(1, 7))
    bridge = start(
        f"bridge -m transparent-id --gap 100ms {requests} --expect 581 --timeout {timeout} port"
    )
    device.expect("06 01 40")
    device.write("05 81 43")
    assert bridge.wait() == status
    assert device.unread().endswith(bytes.fromhex("06 06 40")) == (status == 0)


def test_a_reply_is_not_enough_if_one_request_was_refused(start, device):
    bridge = start(f"{ASK} --send 602##1 --expect 581 --timeout 60s port")
    device.expect(REQUEST)
    device.write(REPLY)
    assert (bridge.wait(), bridge.lines) == (1, ["581#431810"])


def test_it_ends_when_the_reader_goes_on_a_quiet_bus(start, device):
    bridge = start("bridge -m usbcan port", reading=False, stdin=subprocess.DEVNULL)
    bridge.process.stdout.close()
    assert bridge.wait() == 0


def test_stats_count_both_directions(start, device):
    bridge = start(f"{ASK} --send 601#40 --send 601##1 --count 1 --stats port")
    device.expect(REQUEST * 2)
    device.write(REPLY)
    bridge.wait()
    rows = [line.split()[:3] for line in bridge.messages]
    assert ["581", "RX", "1"] in rows and ["601", "TX", "2"] in rows
    assert ["not-carried", "1"] in rows and ": to CAN: " in bridge.messages[-1]


def test_stdin_may_be_any_can_log(device):
    log = "base hex timestamps absolute\n0.1 1 601 Rx d 1 40\n0.2 2 701 Rx d 1 05\n"
    result = run(*"bridge -m usbcan --channel 2 --linger 0 port".split(), stdin=log)
    assert (result.status, device.unread()) == (0, bytes.fromhex(OTHER))


@pytest.mark.parametrize(
    "flags, complaint",
    [
        ("-m usbcan --send 123#1", "not pairs of hex digits"),
        ("-m usbcan --send 1231", "not a frame such as"),
        ("-m usbcan --expect 581#4", "two digits"),
        ("-m usbcan --expect #43", "no ID"),
        ("-m usbcan --every 10", "give --send"),
        ("-m usbcan --every 10 --send 123# --every 500 --send 124#", "after its frames"),
        ("-m usbcan --send 123# --timeout 1y", "--timeout"),
        ("-m usbcan --send 123# --listen-only", "listen-only"),
        ("--send 123#", "--mode"),
        ("-m fixed13 --bitrate auto", "auto needs"),
    ],
)
def test_bad_usage_sends_nothing(device, flags, complaint):
    result = run("bridge", *flags.split(), "port")
    assert (result.status, device.unread()) == (2, b"") and complaint in result.err


@pytest.mark.parametrize(
    "name, lines",
    [
        ("canopen-read", ["vendor ID 0000002A"]),
        ("obd-query", ["engine speed 1726 rpm"]),
        ("heartbeat", ["701#05"] * 3),
        ("back-to-back", ["123#1122", "456#33"]),
    ],
)
def test_examples(name, lines):
    assert run_example(name) == lines


@pytest.mark.parametrize("time, warns", [("5", True), ("5ms", False), ("100", False)])
def test_a_time_out_that_looks_like_seconds_gets_a_warning(keep, time, warns):
    keep(Device())
    result = run("bridge", "-m", "usbcan", "--timeout", time, "port")
    assert (result.status, "for seconds, write 5s" in result.err) == (0, warns)
