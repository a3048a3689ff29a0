"""The summary, the comparison, and the choice of frames by time."""

import json
import random

import pytest
from harness import run

START = 1773496800  # 2026-03-14 14:00:00 UTC


def periodic(frame, period, start=0.0, end=60.0):
    """`frame` may be a function of the frame's number. The times jitter by a twentieth."""
    chance = random.Random(period)
    for n in range(round((end - start) / period)):
        text = frame(n) if callable(frame) else frame
        yield start + (n + chance.random() / 20) * period, text


def log_of(*sources, start=START, bus="can0"):
    frames = sorted(frame for source in sources for frame in source)
    return "".join(f"({start + time:.6f}) {bus} {text}\n" for time, text in frames)


def healthy():
    """With what looks like a fault and is none: bursts, events and a long J1939 message."""
    chance = random.Random(1)
    return [
        periodic(lambda n: f"181#01{n % 256:02X}00", 0.01),
        periodic("701#05", 1),
        periodic("702#05", 25),
        [(n + part / 2000, "09F80501#00") for n in range(0, 60, 20) for part in range(7)],
        [(10 + part / 20, "1CEBFF00#00") for part in range(40)],
        [(chance.random() * 60, "301#01") for _ in range(30)],
        [(0.1, "000#0100")],
    ]


def events(log):
    result = run("decode", "--to", "summary", stdin=log)
    assert max(map(len, result.lines)) <= 80
    return result.out.split("\n\n")[-1].splitlines()


def test_a_healthy_bus_has_no_events():
    assert events(log_of(*healthy())) == ["No events."]


def test_a_row_has_the_count_the_period_the_times_and_the_bytes_that_change():
    log = log_of([(n / 10, f"185#01{n:02X}00") for n in range(20)], periodic("701#05", 1))
    row = run("decode", "--to", "summary", stdin=log).lines[3]
    assert row.split() == "185 - 20 100 ms 14:00:00.000 14:00:01.900 .x. #...........".split()


@pytest.mark.parametrize("period", [0.01, 0.1, 1])
def test_a_node_that_stops_after_two_seconds_went_silent(period):
    beats = [(n * period, "705#05") for n in range(round(2 / period) + 1)]
    assert events(log_of(*healthy(), beats)) == [
        "14:00:02.000  705 went silent for 58.0 s, until the end"
    ]


def test_events_come_in_order_of_time():
    def steady(frame, start, end):
        return [(n / 10, frame) for n in range(10 * start, 10 * end + 1)]

    log = log_of(
        steady("181#00", 0, 40) + steady("181#00", 45, 60),
        steady("182#00", 0, 10) + steady("182#00", 20, 40) + steady("182#00", 45, 60),
        steady("183#00", 30, 40) + steady("183#00", 45, 60),
        [
            (25.05, "20000004#0004000000000000"),
            (25.25, "20000004#0004000000000000"),
            (50.05, "1#X"),
        ],
    )
    assert events(log) == [
        "14:00:10.000  182 went silent for 10.0 s",
        "14:00:20.000  182 came back",
        "14:00:25.050  2 error frames in 200 ms",
        "14:00:30.000  183 appeared late, 30.0 s after the start",
        "14:00:40.000  gap in all traffic for 5.00 s",
        "14:00:50.000  damage: 1 fault (unreadable-line)",
    ]


def test_a_node_that_drops_out_again_and_again_is_found():
    runs = [periodic("705#05", 0.02, start, start + 2) for start in range(0, 60, 3)]
    lines = events(log_of(*healthy(), *runs))
    assert sum("705 went silent" in line for line in lines) >= 8 and "11 more times" in lines[-1]


def test_the_summary_works_on_a_serial_capture():
    lines = [(n / 10, "RX AA C1 81 01 00 55") for n in range(100)]
    lines += [(n / 10, "RX AA C1 05 07 05 55") for n in range(21)]
    log = "".join(f"({time:.6f}) {text}\n" for time, text in sorted(lines))
    assert events(log) == ["00:00:02.000  705 went silent for 7.90 s, until the end"]


def test_the_summary_counts_the_ids_beyond_its_limit():
    log = "".join(f"{n:08X}#\n" for n in range(4100))
    assert "4 frames under IDs beyond" in run("decode", "--to", "summary", stdin=log).out


def test_statistics_have_the_first_and_the_last_time():
    result = run("decode", "--stats", stdin="(1.5) can0 123#\n(4.0) can0 123#\n")
    assert result.err.splitlines()[1].split()[-2:] == ["1.500000", "4.000000"]


def test_a_comparison_has_one_line_for_each_id_that_differs(tmp_path):
    good = [(f"18{n}#0000", 0.1) for n in range(2, 9)]
    bad = [("183#0000", 0.2), ("184#000000", 0.1), ("185#0080", 0.1), ("188#0000", 0.1)]
    bad += [(lambda n: f"186#0{4 * (n == 77)}00", 0.1), ("085#10", 1)]
    (tmp_path / "good").write_text(log_of(*healthy(), *(periodic(*each) for each in good)))
    stops = [(n / 10, "187#0000") for n in range(21)]
    log = log_of(*healthy(), stops, *(periodic(*each) for each in bad), bus="can1")
    result = run("decode", "--compare", tmp_path / "good", stdin=log)
    assert (result.status, [" ".join(line.split()) for line in result.lines]) == (
        1,
        [
            "085 new, with 60 frames",
            "182 missing; the good log has 600 frames",
            "183 period 200 ms, was 100 ms",
            "184 length 3, was 2",
            "185 byte 1 is 80, was 00",
            "186 byte 0 varies in bits 04, was 00",
            "187 silent from 14:00:02.000 for 58.0 s",
        ],
    )


def test_two_healthy_logs_do_not_differ(tmp_path):
    (tmp_path / "good").write_text(log_of(*healthy(), start=5))
    result = run("decode", "--compare", tmp_path / "good", stdin=log_of(*healthy()))
    assert (result.status, result.out) == (0, "")


def test_a_good_log_that_is_missing_is_no_difference():
    result = run("decode", "--compare", "nowhere.log", stdin="123#11\n")
    assert (result.status, result.out) == (3, "")


def chosen(*flags, start=START, zone="UTC"):
    log = log_of([(n, f"123#{n:02}") for n in range(60)], start=start)
    result = run("decode", "--to", "json", *flags, stdin=log, env={"TZ": zone})
    assert result.status == 0, result.err
    return [int(json.loads(line)["data"]) for line in result.lines]


@pytest.mark.parametrize(
    "since,until,start,zone",
    [
        ("14:00:10", "14:00:12.0", START, "UTC"),
        ("22:00:09.5", "2026-03-14 22:00:12", START, "CST-8"),
        (START + 10, "+12s", START, "UTC"),
        ("00:00:10", "12", 0, "UTC"),
        ("00:00", "24:00:02", 86390, "UTC"),
        ("00:00:00", "00:00:02", START + 35990, "UTC"),
    ],
)
def test_since_and_until_are_both_included(since, until, start, zone):
    assert chosen("--since", since, "--until", until, start=start, zone=zone) == [10, 11, 12]


def test_around_takes_each_frame_near_a_match_once():
    assert chosen("--around", "123#20") == list(range(15, 26))
    flags = ["--around", "123#10", "--around", "123#13", "--around", "123#59", "--window", "2s"]
    assert chosen(*flags) == [*range(8, 16), 57, 58, 59]


def test_a_window_that_overflows_gets_a_warning():
    result = run("decode", "--around", "124", stdin="(1.0) a 123#\n" * 50_001 + "(1.0) a 124#\n")
    assert len(result.lines) == 50_001 and "more than 50000 frames" in result.err


@pytest.mark.parametrize(
    "flags,log,status,words",
    [
        (["--since", "+1s"], "123#11\n", 2, "no times"),
        (["--since", "noon"], "", 2, "'noon' is not a time"),
        (["--window", "1s"], "", 2, "--around"),
        (["--since", "9"], "(1.0) can0 123#11\n", 0, "runs from 00:00:01.000"),
    ],
)
def test_a_choice_that_gives_nothing_says_why(flags, log, status, words):
    result = run("decode", *flags, stdin=log)
    assert (result.status, result.out) == (status, "") and words in result.err
