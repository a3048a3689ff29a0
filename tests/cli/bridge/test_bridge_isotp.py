"""--isotp, with a scripted ECU. tests/kernel has the kernel's ISO-TP as the ECU."""

import json

import pytest
from harness import run
from relays import Device

VIN = "62F190" + b"WVWZZZ1JZXW000001".hex().upper()
REPLY = [f"7E8#1014{VIN[:12]}", f"7E8#21{VIN[12:26]}", f"7E8#22{VIN[26:]}"]
ASK = "bridge -m usbcan --isotp --timeout 30s --to compact port --send"


class Ecu(Device):
    """A usbcan converter with standard IDs on its bus."""

    def send(self, *frames):
        for id_, data in (frame.split("#") for frame in frames):
            id_bytes = int(id_, 16).to_bytes(2, "little").hex()
            self.write(f"AA{0xC0 + len(data) // 2:X}{id_bytes}{data}55")

    def receive(self):
        record = self.read(13)
        assert record[:2] == b"\xaa\xc8"
        return f"{int.from_bytes(record[2:4], 'little'):03X}#{record[4:12].hex().upper()}"


@pytest.fixture
def ecu(keep):
    return keep(Ecu())


def answer(ecu, frames):
    ecu.send(REPLY[0])
    assert ecu.receive().startswith("7E0#3000")
    ecu.send(*frames)


@pytest.mark.parametrize("to", ["7E0", "7DF"])
def test_a_long_reply_is_printed_whole(start, ecu, to):
    bridge = start(f"{ASK} {to}#22F190 --expect 7E8-7EF#62F190")
    assert ecu.receive() == f"{to}#0322F190CCCCCCCC"
    ecu.send("123#0162", "7E8#037F2278")
    answer(ecu, [REPLY[1], "123#2200", REPLY[2]])
    assert (bridge.wait(), bridge.lines) == (0, [f"7E8#{VIN}"])


def test_json_has_the_whole_reply_as_data(start, ecu):
    bridge = start(f"{ASK.replace('compact', 'json')} 7E0#22F190 --expect 7E8")
    ecu.receive()
    answer(ecu, REPLY[1:])
    assert bridge.wait() == 0
    (reply,) = map(json.loads, bridge.lines)
    assert (reply["id"], reply["length"], reply["data"]) == ("7E8", 20, VIN)


@pytest.mark.parametrize("frames", [[2], [1], [2, 1], [1, 1, 2]])
def test_a_lost_or_misplaced_frame_is_a_failure_and_no_message(start, ecu, frames):
    bridge = start(f"{ASK} 7E0#22F190 --expect 7E8")
    ecu.receive()
    answer(ecu, [REPLY[number] for number in frames])
    assert (bridge.wait(), bridge.lines) == (1, [])
    assert "the reply from 7E8 broke off" in bridge.err


def test_requests_take_turns_and_a_long_one_waits_for_flow_control(start, ecu):
    bridge = start(f"{ASK} 7E0#1003 --send 7E0#{VIN} --expect 7E8")
    assert ecu.receive() == "7E0#021003CCCCCCCCCC"
    for reply, frame in zip(["025003", "300100", "300100"], REPLY):
        assert ecu.unread() == b""
        ecu.send("7E8#310000", f"7E8#{reply}")
        assert ecu.receive() == frame.replace("7E8", "7E0")
    ecu.send("7E8#016E")
    assert (bridge.wait(), bridge.lines) == (0, ["7E8#5003", "7E8#6E"])


def test_a_request_without_flow_control_is_a_failure(ecu):
    result = run(*ASK.split(), f"7E0#{VIN}")
    assert result.status == 1
    assert "stopped after 6 of 20 bytes: no flow control" in result.err


def test_a_refusal_that_does_not_match_is_named(start, ecu):
    bridge = start(f"{ASK.replace('30s', '2s')} 7E0#22F190 --expect 7E8#62")
    ecu.receive()
    ecu.send("7E8#037F2231")
    assert (bridge.wait(), bridge.lines) == (1, [])
    assert "7E8#7F2231" in bridge.err


def test_a_request_is_repeated(start, ecu):
    bridge = start(f"{ASK} 7E0#22F190 --expect 7E8 --every 20ms --count 2")
    for _ in range(2):
        assert ecu.receive() == "7E0#0322F190CCCCCCCC"
        answer(ecu, REPLY[1:])
    assert (bridge.wait(), bridge.lines) == (0, [f"7E8#{VIN}"] * 2)


@pytest.mark.parametrize(
    "words, message",
    [
        ("", "--send or --expect"),
        ("--send 7E0#" + "00" * 4096, "1 to 4095 bytes"),
        (f"--send 7DF#{VIN}", "7 bytes at most"),
        (f"--send 123#{VIN}", "give --expect"),
        ("--send 7E0#01 --expect 7E8 --to pcapng", "--to"),
    ],
    ids=range(5),
)
def test_mistakes_are_refused(ecu, words, message):
    result = run("bridge", "-m", "usbcan", "--isotp", "port", *words.split())
    assert (result.status, ecu.unread()) == (2, b"")
    assert message in result.err
