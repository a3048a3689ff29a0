"""--dbc, --signal, --to signals, and frames by name."""

import csv
import json
from pathlib import Path

import pytest
from harness import ROOT, run
from relays import Device

DBC = ROOT / "examples" / "samples" / "machine.dbc"
LOG = DBC.with_suffix(".log")
DRIVE = "Drive(Speed=-12.5,Mode=Run)"
DRIVE_BYTES = "AA C4 01 02 83 FF 01 28 55"
J1939 = """
BO_ 2566834942 DM1: 8 Engine
 SG_ Lamp : 2|2@1+ (1,0) [0|3] "" X
 SG_ SecondCode : 48|32@1+ (1,0) [0|0] "" X
BA_ "ProtocolType" "J1939";
"""
TRANSFER = ["1CECFF00#200A0002FFCAFE00", "1CEBFF00#0104FF6400010178", "1CEBFF00#02563412FFFFFFFF"]


def decode(*args, **options):
    return run("decode", "--dbc", DBC, *args, **options)


def meanings(lines):
    return [(o["message"], o["signals"], o["labels"]) for o in map(json.loads, lines)]


def test_json_gains_message_signals_and_labels():
    frames = "201#83FF0128\n201#83FF\n201#R4\n00000201#83FF0128\n"
    result = decode("--to", "json", stdin=frames)
    assert (result.status, result.err) == (0, "")
    assert meanings(result.lines) == [
        ("Drive", {"Speed": -12.5, "Mode": 1, "CurrentLimit": 20}, {"Mode": "Run"}),
        ("Drive", {"Speed": -12.5}, {}),
        ("Drive", {}, {}),
        (None, {}, {}),
    ]
    for plain, line in zip(run("decode", "--to", "json", stdin=frames).lines, result.lines):
        assert line.startswith(plain[:-1] + ',"message":')


def test_signals_are_rows_of_csv():
    result = decode("--to", "signals", "--signal", "Drive.Mode", "--signal", "Temperature", LOG)
    assert list(csv.reader(result.lines))[:3] == [
        ["time", "message", "signal", "value", "unit", "label"],
        ["1.000000", "Battery", "Temperature", "25", "°C", ""],
        ["1.010000", "Drive", "Mode", "1", "", "Run"],
    ]


def test_the_table_has_the_values_in_the_row_of_their_frame():
    heading, _, drive, unknown, *_ = decode("--to", "table", LOG).lines
    values = drive[heading.index("SIGNALS") :]
    assert values == "Drive  Speed=-12.5 rpm  Mode=1 (Run)  CurrentLimit=20.0 A"
    assert unknown.endswith(" 05")


def test_the_summary_has_the_extremes_and_when_a_value_left_its_range():
    lines = [" ".join(line.split()) for line in decode("--to", "summary", LOG).lines]
    assert "Battery.Current -12.50 A to 0.00 A" in lines
    assert "Drive.Mode 1 (Run)" in lines
    (event,) = (line for line in lines if "its range" in line)
    assert event.startswith("00:00:01.1")
    assert event.endswith("Battery.Temperature left its range of -20 to 60, with 62 °C")


@pytest.mark.parametrize("form", ["log", "compact", "csv", "asc", "pcapng"])
def test_other_formats_do_not_change(form):
    assert decode("--to", form, LOG).raw == run("decode", "--to", form, LOG).raw


@pytest.mark.parametrize(
    "words, status, message",
    [
        (["--to", "signals"], 2, "give --dbc"),
        (["--signal", "Speed"], 2, "give --dbc"),
        (["--dbc", DBC, "--signal", "Sped"], 2, "did you mean Speed?"),
        (["--dbc", DBC, "--signal", "Battery.Speed"], 2, "no signal 'Battery.Speed'"),
        (["--dbc", LOG], 2, "machine.log: this is not a DBC file"),
        (["--dbc", "missing.dbc"], 3, "missing.dbc"),
    ],
)
def test_mistakes_are_named(words, status, message):
    result = run("decode", *words, LOG)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


def test_several_files_are_one_database_and_a_bad_line_costs_only_itself(keep):
    Path("more.dbc").write_bytes(
        'BO_ 1793 节点: 1 X\r\n SG_ Bad : 0|8@2+ (1,0) [0|0] "" X\r\n'
        ' SG_ 状态 : 0|8@1+ (1,0) [0|0] "" X\r\nVAL_ 1793 状态 5 "运行";\r\n'.encode("gbk")
    )
    result = decode("--dbc", "more.dbc", "--to", "json", LOG)
    assert result.status == 0
    assert "more.dbc:2: Bad is left out" in result.err
    _, (drive, *_), node, *_ = meanings(result.lines)
    assert (drive, node) == ("Drive", ("节点", {"状态": 5}, {"状态": "运行"}))


def test_a_j1939_transfer_has_its_values_on_its_last_frame_and_buses_are_kept_apart(keep):
    Path("engine.dbc").write_text(J1939)
    log = "".join(f"(1.0) can{bus} {frame}\n" for frame in TRANSFER for bus in (0, 1))
    result = run("decode", "--dbc", "engine.dbc", "--to", "json", "--keep-bus", stdin=log)
    assert result.status == 0, result.err
    dm1 = ("DM1", {"Lamp": 1, "SecondCode": 0x12345678}, {})
    assert meanings(result.lines) == [(None, {}, {})] * 4 + [dm1] * 2


@pytest.mark.parametrize("lost", range(3))
def test_a_broken_j1939_transfer_is_reported_and_gives_no_values(keep, lost):
    Path("engine.dbc").write_text(J1939)
    log = "".join(f"{frame}\n" for frame in TRANSFER if frame != TRANSFER[lost])
    result = run("decode", "--dbc", "engine.dbc", "--to", "signals", stdin=log)
    assert (result.status, result.lines[1:]) == (1, [])
    assert result.err.count("from 00 gives no values") == 1


def test_encode_takes_frames_by_name():
    result = run("encode", "-m", "usbcan", DRIVE, "123#", "--dbc", DBC)
    assert (result.status, result.lines, result.err) == (0, [DRIVE_BYTES, "AA C0 23 01 55"], "")
    rounded = run("encode", "-m", "usbcan", "--dbc", DBC, "Drive(Speed=-12.52,Mode=1)")
    assert (rounded.status, rounded.lines) == (0, [DRIVE_BYTES])
    assert "Speed=-12.52 becomes -12.5" in rounded.err


def test_lines_of_input_may_be_frames_by_name():
    lines = [f"Drive(Speed={speed},Mode=0)" for speed in [*range(100, 120), 4000]] + ["123#"]
    result = run("encode", "-m", "usbcan", "--dbc", DBC, stdin="\n".join(lines) + "\n")
    assert (result.status, len(result.lines)) == (1, 21)
    assert result.lines[0] == "AA C4 01 02 E8 03 00 28 55"
    assert "stdin:21: Drive: Speed: '4000' is outside its range" in result.err


@pytest.mark.parametrize(
    "words, message",
    [
        (["Drive(Speed=3000.1,Mode=Run)", "--dbc", DBC], "outside its range, -3000 to 3000"),
        (["Drive(Speed=1)", "--dbc", DBC], "give Mode"),
        ([DRIVE], "give --dbc"),
    ],
)
def test_nothing_is_sent_if_one_frame_cannot_be_made(keep, words, message):
    device = keep(Device())
    for result in (
        run("encode", "-m", "usbcan", "123#11", *words),
        run("bridge", "-m", "usbcan", "port", "--send", "123#11", "--send", *words),
    ):
        assert (result.status, result.out, device.unread()) == (2, "", b"")
        assert message in result.err


def test_the_bridge_sends_by_name_and_shows_the_values_of_the_reply(keep, start):
    device = keep(Device())
    words = f"bridge -m usbcan --send {DRIVE} --expect 351 --timeout 30s --to json port"
    bridge = start(words, "--dbc", DBC, "--signal", "Voltage", "--log", "bus.jsonl")
    device.expect(DRIVE_BYTES)
    device.write("AA C2 51 03 02 09 55")
    assert (bridge.wait(), meanings(bridge.lines)) == (0, [("Battery", {"Voltage": 52.1}, {})])
    logged = meanings(Path("bus.jsonl").read_text().splitlines())
    assert [message for message, _, _ in logged] == ["Drive", "Battery"]


@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
@pytest.mark.parametrize("label", ["模式", "停止"])
def test_a_word_in_gbk_that_is_also_valid_utf8(tmp_path, encoding, label):
    text = f'BO_ 1 M: 1 N\n SG_ S : 0|8@1+ (1,0) [0|0] "" N\nVAL_ 1 S 1 "{label}";\n'
    (tmp_path / "a.dbc").write_bytes(text.encode(encoding))
    result = run("decode", "--dbc", tmp_path / "a.dbc", "--to", "json", stdin="001#01\n")
    assert meanings(result.lines) == [("M", {"S": 1}, {"S": label})]


@pytest.mark.parametrize("labels, status", [("", 2), ('VAL_ 1 S 200 "Unknown";', 0)])
def test_a_start_value_outside_the_range_needs_a_label(tmp_path, labels, status):
    text = 'BO_ 1 M: 1 N\n SG_ S : 0|8@1+ (1,0) [0|100] "" N\nBA_ "GenSigStartValue" SG_ 1 S 200;\n'
    (tmp_path / "a.dbc").write_text(f"{text}{labels}\n")
    result = run("encode", "-m", "usbcan", "--dbc", tmp_path / "a.dbc", "M()")
    assert (result.status, result.lines) == (status, [] if status else ["AA C1 01 00 C8 55"])
