"""decode --learn, and the messages that lead to it. The records are made here, not by encode."""

import random
import tomllib
from functools import reduce
from operator import xor
from pathlib import Path

import pytest
from harness import run
from pymodbus.utilities import computeCRC
from relays import Device, Server, in_background

pytestmark = pytest.mark.usefixtures("keep")


def traffic(count, seed=1):
    dice = random.Random(seed)
    ids = [*dice.sample(range(0x800), 9), *dice.sample(range(0x800, 1 << 29), 5)]
    return [(dice.choice(ids), dice.randbytes(dice.randrange(9))) for _ in range(count)]


def spell(frames):
    return [f"{id:0{8 if id > 0x7FF else 3}X}#{data.hex().upper()}" for id, data in frames]


def with_xor(id, data):
    body = bytes([(id > 0x7FF) << 7 | len(data)]) + id.to_bytes(4, "little") + data
    return b"\x7e" + body + bytes([reduce(xor, body), 0x7F])


def like_head_tail(id, data):
    type_and_id = b"\x08" + id.to_bytes(4, "big") if id > 0x7FF else b"\0" + id.to_bytes(2, "big")
    body = bytes([len(type_and_id) + len(data) + 1]) + type_and_id + data
    return b"\x02" + body + bytes([reduce(xor, body), 0x03])


def capture(record, frames):
    return b"".join(record(*frame) for frame in frames)


def learn(serial, known, *flags):
    Path("known.log").write_text("\n".join(spell(known)) + "\n")
    result = run("decode", "--learn", "--known", "known.log", *flags, stdin=serial)
    Path("learnt.toml").write_bytes(result.raw)
    return result


def test_a_learnt_layout_reads_other_traffic_and_sends_nothing():
    frames = traffic(400)
    result = learn(capture(with_xor, frames)[3:], frames[50:56])
    assert (result.status, result.err) == (0, "")
    assert f"#   {spell(frames)[1]}\n" in result.out
    other = traffic(100, seed=2)
    decoded = run(
        "decode", "--layout", "learnt.toml", "--to", "compact", stdin=capture(with_xor, other)
    )
    assert (decoded.status, decoded.lines) == (0, spell(other))
    assert run("encode", "--layout", "learnt.toml", "--flow", "to-can", "123#11").out == ""


def test_known_frames_are_found_late_in_a_long_capture():
    frames = traffic(5000)
    assert learn(capture(with_xor, frames), frames[-9:-3]).status == 0


@pytest.mark.parametrize("host", [with_xor, like_head_tail])
def test_the_bytes_of_the_host_allow_sending(host):
    received, sent = traffic(200), traffic(60, seed=2)
    lines = [f"RX {with_xor(*frame).hex(' ')}\n" for frame in received]
    lines += [f"TX {host(*frame).hex(' ')}\n" for frame in sent]
    result = learn("".join(lines), received[20:26] + sent[20:26])
    assert result.status == 0
    assert ("to-can" in tomllib.loads(result.out)) == (host is not with_xor)
    encoded = run(
        "encode", "--layout", "learnt.toml", "--flow", "to-can", "--to", "bin", *spell(sent)
    )
    assert encoded.raw == capture(host, sent)


def test_a_doubt_names_the_frame_that_settles_it():
    frames = [(id, data) for id, data in traffic(400) if data]
    records = [
        b"\x7e" + bytes([number % 50 == 49]) + with_xor(*frame)[1:]
        for number, frame in enumerate(frames)
    ]
    result = learn(b"".join(records), frames[10:16])
    assert result.status == 1
    assert (
        f"give the frame of the record at byte {sum(map(len, records[:49]))}: 7E 01" in result.out
    )
    assert learn(b"".join(records), [*frames[10:16], frames[49]]).status == 0


def test_a_known_frame_that_is_not_there_is_a_question():
    frames = traffic(400)
    result = learn(capture(with_xor, frames), [*frames[50:56], (0x123, b"\1\2\3")])
    assert result.status == 1
    assert "does not find the known frame 123#010203" in result.out


def test_other_messages_are_skipped():
    frames = traffic(400)
    beat = bytes.fromhex("7EFF0000007F")
    serial = beat.join(capture(with_xor, frames[at : at + 50]) for at in range(0, 400, 50))
    assert learn(serial, frames[20:26]).status == 1
    decoded = run("decode", "--layout", "learnt.toml", "--to", "compact", stdin=serial)
    assert (decoded.status, decoded.lines) == (0, spell(frames))


@pytest.mark.parametrize("seed", range(12))
def test_among_standard_ids_no_other_bit_is_taken_for_the_extended_flag(seed):
    dice = random.Random(seed)
    frames = [(id & 0x7FF, data) for id, data in traffic(400, seed)]

    def record(id, data):
        other = dice.randrange(256) if seed % 2 else id % 2  # noise, or a channel
        return b"\x7e" + id.to_bytes(4, "big") + bytes([other, len(data)]) + data + b"\x7f"

    serial = capture(record, frames)
    learn(serial, frames[20:26])
    decoded = run("decode", "--layout", "learnt.toml", "--to", "compact", stdin=serial)
    assert decoded.lines == spell(frames)


def test_one_extended_id_does_not_prove_a_wider_id():
    def record(id, data, extended=False):
        body = bytes([extended]) + id.to_bytes(4, "big") + bytes([len(data)]) + data
        return b"\x0d" + body + b"\xcb\x92"

    frames = [(id & 0x7FF, data) for id, data in traffic(400)]
    odd = record(0x125, bytes.fromhex("FF02330C"), True)  # or 012504FF with two bytes
    serial = odd.join(capture(record, frames[at : at + 100]) for at in range(0, 400, 100))
    assert learn(serial, frames[20:26]).status == 1


def test_noise_gives_no_layout():
    result = run("decode", "--learn", stdin=random.Random(1).randbytes(5000))
    assert (result.status, result.out) == (1, "")
    assert "no layout found" in result.err


def test_decode_names_learn_and_does_not_blame_the_baud():
    result = run("decode", stdin=capture(with_xor, traffic(100)))
    assert result.status == 2
    assert "--learn" in result.err and "baud" not in result.err


def test_a_last_byte_that_is_always_a_check_is_not_taken_for_data():
    frames = [(id, data[:7]) for id, data in traffic(100)]
    serial = capture(like_head_tail, frames)
    result = run("decode", stdin=serial)
    assert (result.status, result.out) == (2, "")
    assert "is a checksum" in result.err and "--learn" in result.err
    given = run("decode", "-m", "head-tail", "--head", "02", "--tail", "03", stdin=serial)
    assert len(given.lines) == 100 and "is a checksum" in given.err
    assert learn(serial, frames[20:26]).status == 0


def with_crc(id, data):
    body = bytes([5 + len(data), 0]) + id.to_bytes(2, "big") + data
    return b"\x02" + body + computeCRC(body).to_bytes(2, "big") + b"\x03"


@pytest.mark.parametrize("case", ["one damaged", "two frames", "crc"])
def test_a_check_is_noticed_in_harder_cases(case):
    frames = [(id & 0x7FF, data[:6]) for id, data in traffic(100)]
    if case == "two frames":
        frames = [(0x701, b"\x05"), (0x703, b"\x04")] * 50
    serial = bytearray(capture(with_crc if case == "crc" else like_head_tail, frames))
    serial[-2] ^= case == "one damaged"
    result = run("decode", stdin=bytes(serial))
    assert (result.status, result.out, "--learn" in result.err) == (2, "", True)


@pytest.mark.parametrize("flags", ["", "-m usbcan"])
def test_the_bridge_names_learn(keep, start, flags):
    device = keep(Device())
    bridge = start(f"bridge {flags}", device.path)
    device.write(capture(with_xor, traffic(100)))
    bridge.wait_for("--learn")
    assert "baud" not in bridge.err.partition("ready")[2].partition("\n")[2]


def test_probe_names_learn(keep):
    server = keep(Server())
    in_background(lambda: keep(server.accept()).write(capture(with_xor, traffic(400))))
    result = run("config", "probe", server.url)
    assert result.status == 1
    assert "--learn" in result.err and "baud" not in result.err
