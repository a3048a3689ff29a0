"""Files that invite a wrong result. The sweeps over all formats are in the unit tests."""

import json

import pytest
from harness import DATA, run

FILES = DATA / "inputs" / "misread"


def decode(*args, stdin=b""):
    return run("decode", "--to", "compact", *args, stdin=stdin)


def times(*args, stdin=b""):
    result = run("decode", "--to", "json", *args, stdin=stdin)
    assert result.status == 0, result.err
    return [json.loads(line)["time"] for line in result.lines]


def gaps(seconds):
    return [round(b - a, 4) for a, b in zip(seconds, seconds[1:])]


def test_an_id_that_the_sample_cuts_does_not_make_the_others_extended():
    path = FILES / "padded-ids-cut-at-64k.csv"
    result = decode(path)
    assert (result.status, result.lines[0]) == (0, "2B4#005AFF")
    assert {line[:4] for line in result.lines} == {"2B4#", "2B5#", "2B6#"}
    encoded = run("encode", "-m", "fixed13", path)
    assert decode("-m", "fixed13", stdin=encoded.raw).lines == result.lines


@pytest.mark.parametrize("output", ["log", "table", "json", "pcapng", "asc", "csv"])
def test_negative_times_keep_their_gaps(output):
    written = run("decode", "--to", output, FILES / "savvycan-negative-times.csv")
    assert gaps(times(stdin=written.raw)) == [0.02, 0.02]


@pytest.mark.parametrize("output,second", [("asc", 1700000001), ("log", -1), ("pcapng", -1)])
def test_a_time_that_a_format_cannot_hold_gets_a_warning(output, second):
    log = f"time (s),id,data\n1700000005,0x123,AA\n{second},0x123,BB\n"
    assert "times are lost" in run("decode", "--to", output, stdin=log).err


def test_time_unit_corrects_a_log():
    assert gaps(times("--time-unit", "ms", FILES / "gvret-millisecond-times.csv")) == [0.01, 0.01]


@pytest.mark.parametrize(
    "log",
    [
        "(1500.0) can0 123#11\n" * 20,
        "base hex  timestamps absolute\n 1500.0 1 123 Rx d 1 11\n",
        '{"time":1500,"id":"123","extended":false,"data":"11"}\n',
        "time (s),id,data\n1500,0x123,AA\n",
        "Time,Data\n1500,AA C1 23 01 11 55\n",
        "(1500.000) RX AA C1 23 01 11 55\n",
    ],
)
def test_time_unit_applies_to_every_count(log):
    assert set(times("--time-unit", "ms", stdin=log)) == {1.5}


@pytest.mark.parametrize(
    "step,flags,warns", [(10, [], True), (10, ["--time-unit", "ms"], False), (300, [], False)]
)
@pytest.mark.parametrize("tool", [["decode"], ["encode", "-m", "fixed13"]], ids=lambda t: t[0])
def test_a_rate_that_no_bus_has_gets_a_warning(tool, step, flags, warns):
    rows = "".join(f"{n * step},2B4,FALSE,0,1,1A\n" for n in range(200))
    result = run(*tool, *flags, stdin="Time Stamp,ID,Extended,Bus,LEN,D1\n" + rows)
    assert (result.status, result.err.count("--time-unit")) == (0, warns)


@pytest.mark.parametrize(
    "record",
    [
        lambda n: {"time": n, "dir": "rx", "data": f"AA C2 23 01 {n >> 8:02X} {n & 255:02X} 55"},
        lambda n: {"data": [170, 194, 35, 1, n >> 8, n & 255, 85], "note": 'a "{" and \\'},
        lambda n: {"id": "123", "extended": False, "data": f"{n:04X}"},
        lambda n: f"AA C2 23 01 {n >> 8:02X} {n & 255:02X} 55",
    ],
)
@pytest.mark.parametrize("wrap", [lambda rows: rows, lambda rows: {"port": "A", "rows": rows}])
def test_a_json_array_on_one_line_gives_every_frame(record, wrap):
    result = decode(stdin=json.dumps(wrap([record(n) for n in range(5000)])))
    assert (result.status, result.lines) == (0, [f"123#{n:04X}" for n in range(5000)]), result.err


def test_the_rest_of_a_long_line_of_words_is_not_dropped():
    result = decode("-m", "usbcan", stdin="word " * 5000 + "RX: AA C1 23 01 11 55\n")
    assert result.lines == ["123#11"]


@pytest.mark.parametrize(
    "text,flags",
    [
        ("01 23 A7 B8\n01 23 A7 B", ["-m", "transparent-id"]),
        ("01 23 A7 B8\n01 23 A7", ["-m", "transparent-id"]),
        ("[1, 35, 167, 184]\n[1, 35, 167, 18", ["-m", "transparent-id"]),
        ("123#A7B8\n123#A7", []),
    ],
)
def test_a_cut_last_line_is_reported(text, flags):
    result = decode(*flags, stdin=text)
    assert (result.status, result.lines) == (1, ["123#A7B8"])
    assert "stdin:2: " in result.err and "cut short" in result.err


@pytest.mark.parametrize(
    "text,flags",
    [
        ("1 35 167 184\n1 35 167 18", ["-m", "transparent-id"]),
        ("A1 A7 B8\nA1 A7", ["-m", "transparent", "--id", "1"]),
    ],
)
def test_a_last_line_that_cannot_show_a_cut_gets_a_warning(text, flags):
    result = decode(*flags, stdin=text)
    assert (result.status, len(result.lines)) == (0, 2) and "if the file was cut" in result.err


def test_bytes_that_look_like_text_are_detected():
    raw = run("encode", "-d", "usb-can-a", "--to", "bin", stdin="721#7F\n" * 50).raw
    assert decode("-d", "usb-can-a", stdin=raw).lines == ["721#7F"] * 50
    assert decode(stdin=raw).lines == ["721#7F"] * 50


@pytest.mark.parametrize(
    "log",
    [
        "time (s),id,data\n1,0x123,AA\ndata;id;time (ms)\nAA;0x123;1500\n",
        "time [s],data\n1,AA C1 23 01 AA 55\ndata;time [ms]\nAA C1 23 01 AA 55;1500\n",
    ],
)
def test_a_second_header_is_obeyed(log):
    assert times(stdin=log) == [1, 1.5]


@pytest.mark.parametrize("counts,is_length", [([11, 15], False), ([12, 16, 20], True)])
def test_a_first_byte_is_a_length_only_on_evidence(counts, is_length):
    text = "".join(f"TX: {count}{' AB' * count}\n" for count in counts)
    result = decode("-m", "transparent", "--id", "1", "--fd", stdin=text)
    first = [""] * 3 if is_length else counts
    assert result.lines == [f"001##0{byte}{'AB' * count}" for byte, count in zip(first, counts)]
    assert ("taken as a length" in result.err) == is_length


def test_a_missing_file_that_is_named_after_a_date_is_reported():
    result = decode("2026-03-14")
    assert result.status == 3 and "2026-03-14" in result.err


def test_asc_has_the_comment_that_ends_savvycans_header():
    lines = run("decode", "--to", "asc", stdin="123#11\n").lines
    assert lines[-2].startswith("//") and len(lines) == 5
