"""Text logs of frames whose pattern is worked out. Their own results are in expected.tsv."""

import json
import random
import re
import shlex

import pytest
from harness import DATA, run

FILES = sorted((DATA / "inputs" / "frame-logs").iterdir())
KINDS = [(0x2B4, 8), (0xC7, 2), (0x18FEF100, 8), (0x61D, 5), (0x100, 0)] * 4
FRAMES = [(can_id, random.Random(n).randbytes(size)) for n, (can_id, size) in enumerate(KINDS)]


def decode(text, *flags):
    return run("decode", "--to", "compact", *flags, stdin=text)


def spell(can_id):
    return f"{can_id:08X}" if can_id > 0x7FF else f"{can_id:03X}"


def fields(number, can_id, data):
    is_extended = can_id > 0x7FF
    return {
        "i": can_id, "id": spell(can_id), "n": len(data), "k": number, "ms": 990 + 7 * number,
        "hex": data.hex(" "), "joined": data.hex(), "cells": data.hex(","), "list": list(data),
        "padded": data.ljust(8, b"\0").hex(" "), "x": int(is_extended), "X": "X" * is_extended,
        "type": "Ext" if is_extended else "Std", "cn": "扩展帧" if is_extended else "标准帧",
        "way": "RX" if number % 3 else "TX", "t": f"09:10:11.{number:03}",
    }  # fmt: skip


@pytest.mark.parametrize(
    "layout",
    [
        "ID: {i:X} DLC: {n} Data: {hex}",
        "{k},{t},{i:X},{x},0,{n},{cells}",
        "[{t}] {way} id=0x{i:x} len={n} data={joined}",
        "Received packet with id 0x{i:X} and length {n}: {hex}",
        "{t} CAN1 {way} {i:08X} {type} D {n} {hex}",
        "2026-03-14 {t} {way} {id}: {hex}",
        "{ms}ms {n} {id} {hex}",
        "I ({ms}) twai: ID={id} DLC={n} [{hex}]",
        "{id} {n} {padded}",
        "LEN: {n} EXT: {x} TS: {ms} ID: {i:X} Buffer: {hex}",
        "{k} {t} 接收 {id} 数据帧 {cn} {n} {hex}",
        "{t} {id} {X} {n} {hex}  pump",
        "can_id: {i}, can_dlc: {n}, data: {list}",
    ],
)
def test_a_layout_is_worked_out_and_the_pattern_shown_reads_it_too(layout):
    lines = [layout.format(**fields(n, *frame)) for n, frame in enumerate(FRAMES)]
    text = "\n".join(["CAN init OK, 500 kbps", *lines[:9], "500 kbps selected", *lines[9:], ""])
    frames = [f"{spell(can_id)}#{data.hex().upper()}" for can_id, data in FRAMES]
    result = decode(text.encode("gbk"))
    assert (result.status, result.lines) == (0, frames), result.err
    again = decode(text, *shlex.split(" ".join(re.findall("detected (.*)", result.err))))
    assert (again.status, again.err, again.lines) == (0, "", frames)


VARIATIONS = {
    "CRLF, UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "a title": lambda text: "\ufeffPump 3, test of 2026-03-14\n\n" + text.rstrip("\n"),
    "separators": lambda text: text.replace(";", ",").replace(" ", "\t"),
}


@pytest.mark.parametrize("variation", VARIATIONS)
def test_a_file_as_people_save_it_gives_the_same_frames(variation, tmp_path):
    for path in FILES:
        changed = VARIATIONS[variation](path.read_text())
        (tmp_path / path.name).write_bytes(
            changed.encode() if isinstance(changed, str) else changed
        )
    result = run("decode", *(tmp_path / path.name for path in FILES))
    assert (result.status, result.lines) == (0, run("decode", *FILES).lines), result.err


def test_times_and_directions_are_read():
    result = run("decode", "--to", "json", *(path for path in FILES if "elm327" not in path.name))
    frames = [json.loads(line) for line in result.lines]
    for first, second in zip(frames[::3], frames[1::3]):
        assert second["time"] - first["time"] == pytest.approx(0.01, abs=1e-6)
    assert sum(frame["direction"] == "received" for frame in frames) == 6 * 3


@pytest.mark.parametrize(
    "text,frames",
    [
        ("1.0 1T29 7B 01\n", ["0000007B#01 T"]),
        ("Timestamp;Type;ID;Data\n04T091011250;9;7b;01\n", ["0000007B#01 T"]),
        ("Chn Identifier Flg DLC\n0 0000007B X 1 01 7.0 R\n0 0000007B R 2 7.1 T\n",
         ["0000007B#01 R", "07B#R2 T"]),
        ("Chn Identifier Flg DLC\n0 123 2 200 10 7.0 R\n", ["07B#C80A R"]),
        ("7E8 03 41 0C 1A\n7E9 02 41 0D\n0100\nNO DATA\n", ["7E8#03410C1A", "7E9#02410D"]),
        ("ID: 1A3 DLC: 1 Data: 0A\nID: 1A4 DLC: 2 Data: REMOTE REQUEST\n", ["1A3#0A", "1A4#R2"]),
        ("ID: 7E8 DLC: 7 Data: AA C2 23 01 11 22 55\n", ["7E8#AAC22301112255"]),
    ],
)  # fmt: skip
def test_what_a_line_says_about_its_frame_is_kept(text, frames):
    result = decode(text, "--mark-direction")
    assert (result.status, result.lines) == (0, frames), result.err


def test_canhackers_clock_runs_on_after_a_minute():
    log = "Time ID DLC Data Comment\n59.900 2B4 1 1A\n00.100 2B4 1 1A\n"
    assert run("decode", stdin=log).lines[1].startswith("(0000000060.100000)")


@pytest.mark.parametrize(
    "line", ["90240 2B4 2 1A", "90240 2B4 2 1A 2G", "0 2B4 2 1A 2B 3C", "2B 3C 4D 5E"]
)
def test_a_line_that_looks_like_a_frame_and_does_not_fit_is_reported(line):
    result = decode((FILES[0].read_text() + line + "\n"))
    assert (result.status, len(result.lines)) == (1, 3) and "stdin:4: " in result.err


def test_a_damaged_row_of_cells_is_reported():
    result = decode("Timestamp;Type;ID;Data\n04T091011250;1; 7b ;01\n04T091011260;1;7b;02\n")
    assert (result.status, result.lines) == (1, ["0000007B#02"]) and "stdin:2: " in result.err


def test_numbers_that_could_be_decimal_get_a_warning_and_line_corrects_them():
    text = "ID: 291 DLC: 2 Data: 17 34\n" * 2
    result = decode(text)
    assert result.lines[0] == "291#1734" and "{id:dec}" in result.err and "{data:dec}" in result.err
    assert (
        decode(text, "--line", "ID: {id:dec} DLC: {length} Data: {data:dec}").lines[0] == "123#1122"
    )


def test_a_counter_before_serial_bytes_is_no_id():
    text = "".join(f"{n}: AA C1 23 01 11 55\n" for n in (512, 207, 731))
    assert decode(text).lines == ["123#11"] * 3


def test_a_wrong_pattern_is_refused():
    result = decode("", "--line", "{time} {data}")
    assert result.status == 2 and "--line" in result.err and "{id}" in result.err


@pytest.mark.parametrize("header", ["id,data\n", ""])
def test_an_id_that_a_spreadsheet_has_rewritten_is_named(header):
    result = decode(header + "2B4,1A 2B\n0C7,09 F1\n2.00E+06,1A 2B\n")
    assert (result.status, len(result.lines)) == (1, 2) and "spreadsheet" in result.err
