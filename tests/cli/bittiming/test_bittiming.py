"""canfdcom-bittiming, against the manuals' tables and can-utils' calculator."""

import json
import subprocess
from fractions import Fraction

import pytest
from harness import DATA, run
from relays import run_example

CIA_ROWS = {
    10: "31 1C", 20: "18 1C", 50: "09 1C", 100: "04 1C", 125: "03 1C",
    250: "01 1C", 500: "00 1C", 800: "00 16", 1000: "00 14",
}  # fmt: skip
PRESETS = {
    **CIA_ROWS, 5: "BF FF", 40: "87 FF", 80: "83 FF", 200: "81 FA", 400: "80 FA", 666: "80 B6",
}  # fmt: skip
WORDS = [
    ("nominal", "00018B2E", 1000, 80), ("nominal", "00018E3A", 800, 80),
    ("nominal", "0001975E", 500, 80), ("nominal", "0001AFBE", 250, 80),
    ("nominal", "0041AFBE", 125, 80), ("nominal", "0041BBEE", 100, 80),
    ("nominal", "00C1BBEE", 50, 80), ("nominal", "03800005", 500, 87.5),
    ("nominal", "00000E2B", 1000, 75), ("nominal", "04C00000", 1000, 66.7),
    ("data", "00010207", 5000, 75), ("data", "0001020A", 4000, 80),
    ("data", "0041020A", 2000, 80), ("data", "0081830E", 1000, 80),
    ("data", "01400002", 2000, 80), ("data", "00800001", 5000, 75),
]  # fmt: skip
RATES = [
    5000, 10000, 20000, 33333, 47619, 50000, 62500, 83333, 95238, 100000, 125000, 250000,
    307200, 400000, 500000, 615000, 666000, 800000, 1000000,
]  # fmt: skip


def output(*args):
    result = run("bittiming", *args)
    assert result.status == 0, result.err
    return result.out.rstrip("\n")


def report(*args):
    return json.loads(output(*args, "--to", "json"))


def counts(phase):
    return phase["brp"], phase["tseg1"], phase["tseg2"], phase["sjw"]


@pytest.mark.parametrize("kilobits", CIA_ROWS)
def test_the_cia_rows_are_computed(kilobits):
    assert output(f"{kilobits}k", "--to", "btr") == CIA_ROWS[kilobits]
    # No table has this crystal.
    target = report(f"{kilobits}k")["nominal"]["sample_point"]
    halved = [kilobits * 500, "--crystal", "8M", "--sample-point", target]
    assert output(*halved, "--to", "btr") == CIA_ROWS[kilobits]


@pytest.mark.parametrize("kilobits", PRESETS)
def test_the_presets_are_given_and_read(kilobits):
    assert output("-d", "can232", "--preset", f"{kilobits}k", "--to", "btr") == PRESETS[kilobits]
    assert report("--btr", PRESETS[kilobits])["nominal"]["bitrate"] // 1000 == kilobits


@pytest.mark.parametrize("phase, word, kilobits, sample_point", WORDS)
def test_the_published_words_are_read(phase, word, kilobits, sample_point):
    timing = report("--zlg", f"(60,{word},{word})")[phase]
    assert timing["bitrate"] == kilobits * 1000
    assert round(timing["sample_point"], 1) == sample_point


def peer_timing(clock, rate, sample_point):
    """BRP, TSEG1 and TSEG2 by can-calc-bit-timing, or None."""
    arguments = ["-q", "-c", clock, "-b", rate, "-s", round(sample_point * 10), "sja1000"]
    text = subprocess.check_output(["can-calc-bit-timing", *map(str, arguments)], text=True)
    if "not possible" in text:
        return None
    btr0, btr1 = (int(field, 16) for field in text.split()[-2:])
    return btr0 % 64 + 1, btr1 % 16 + 1, btr1 // 16 % 8 + 1


def misses(clock, rate, sample_point, brp, tseg1, tseg2):
    quanta = 1 + tseg1 + tseg2
    return (
        abs(Fraction(clock, brp * quanta) - rate),
        abs(Fraction(100 * (1 + tseg1), quanta) - Fraction(sample_point)),
    )


@pytest.mark.parametrize("clock", [4e6, 5529600, 6e6, 8e6, 10e6, 12e6, 16e6, 20e6, 24e6, 40e6])
def test_no_result_is_worse_than_that_of_can_utils_and_each_reads_back(clock):
    clock = int(clock)
    compared = 0
    for rate in RATES:
        for target in (75, 80, 87.5):
            peer = peer_timing(clock, rate, target)
            theirs = peer and misses(clock, rate, target, *peer)
            result = run("bittiming", rate, "--clock", clock, "--sample-point", target, "--to=json")
            if result.status == 1:
                assert not peer or theirs[0] > rate / 200
                continue
            ours = json.loads(result.out)["nominal"]
            read = report("--btr", ours["btr0"] + ours["btr1"], "--clock", clock)["nominal"]
            assert counts(read) == counts(ours)
            if peer:
                assert misses(clock, rate, target, *counts(ours)[:3]) <= theirs, (rate, target)
                compared += 1
    assert compared >= 9


@pytest.mark.parametrize("rate", ["33.333k", "50k", "83.333k", "125k", "500k", "666k", "1M"])
@pytest.mark.parametrize("data_rate", ["1M", "2M", "3.333M", "4M", "5M"])
def test_a_computed_string_reads_back(rate, data_rate):
    arguments = ["-d", "canfdcom", rate, "--data-bitrate", data_rate]
    computed = report(*arguments)
    read = report("--zlg", output(*arguments, "--to", "zlg"))
    assert [counts(read[phase]) for phase in ("nominal", "data")] == [
        counts(computed[phase]) for phase in ("nominal", "data")
    ]
    assert not [warning for warning in read["warnings"] if "label" in warning]


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("500k --to slcan", "s001C"),
        ("33.333k --to btr", "0E 1C"),
        ("83.333k --to btr", "05 1C"),
        ("95.238k --to btr", "05 1A"),
        ("666k --to btr", "00 27"),
        ("500k --sjw 2 --triple-sample --to btr", "40 9C"),
        ("500k --sample-point 75% --to btr", "00 3A"),
        ("500k --crystal 24MHz --to btr", "02 05"),
        ("--bitrate 83.333k --to btr", "05 1C"),
        ("--btr 0x31c --to btr", "03 1C"),
        ("--btr 03 1C --to ip-link", "bitrate 125000 sample-point 0.875"),
        ("--btr 0x03, 0x1C --to slcan", "s031C"),
        ("--btr 0x03,0x9C --to ip-link", "bitrate 125000 sample-point 0.875 triple-sampling on"),
        ("500k --sjw 2 --to ip-link", "bitrate 500000 sample-point 0.875 sjw 2"),
        (
            "500k --data-bitrate 5M --to ip-link",
            "bitrate 500000 sample-point 0.800 dbitrate 5000000 dsample-point 0.750 fd on",
        ),
        ("-d canfdcom 1M --sjw 4 --to zlg", "1.0Mbps(80%),1.0Mbps(80%),(60,00018B2E,00428516)"),
        (
            "500k --sjw 4 --data-bitrate 4M --data-sjw 3 --to zlg",
            "500Kbps(80%),4.0Mbps(80%),(60,0001975E,0001020A)",
        ),
    ],
)
def test_script_formats(arguments, expected):
    assert output(*arguments.split()) == expected


def test_the_text_draws_the_bit():
    assert output("500k").splitlines() == [
        "Controller    SJA1000 with a 16 MHz crystal (8 MHz clock)",
        "Registers     BTR0 = 00, BTR1 = 1C",
        "",
        "Bit rate      500 kbit/s, error 0%",
        "Sample point  87.5%",
        "Quanta        16 of 125 ns (BRP 1): sync 1, TSEG1 13, TSEG2 2; SJW 1",
        "              |S|1|1|1|1|1|1|1|1|1|1|1|1|1|2|2|",
        "                             sample point ^",
        "",
        "Tolerance     0.31% for each oscillator (ISO 11898-1), 0.24% on the longest bus",
        "Longest bus   120 m, with 5 ns/m in the cable and 150 ns in the transceivers",
        "              130 m is the guide value in the can232's manual",
    ]


def test_a_long_bit_is_folded_without_losing_a_quantum():
    lines = output("-d", "canfdcom", "250k").splitlines()
    rows = [line.strip() for line in lines if line.strip() and not line.strip(" S12|")]
    assert "".join(rows) == "|S|" + "1" * 191 + "|" + "2" * 48 + "|"
    pointer = next(number for number, line in enumerate(lines) if "^" in line)
    assert lines[pointer - 1][lines[pointer].index("^") - 1 :].startswith("1|2")


def test_all_lists_every_register_value_that_meets_the_rate():
    expected = {
        f"{brp - 1:02X} {tseg2 - 1:X}{tseg1 - 1:X}"
        for brp in range(1, 65)
        for tseg1 in range(1, 17)
        for tseg2 in range(1, 9)
        if brp * (1 + tseg1 + tseg2) == 32
    }
    listed = output("250k", "--all", "--to", "btr").splitlines()
    assert sorted(listed) == sorted(expected)
    assert listed[:3] == ["01 1C", "03 05", "01 2B"]
    assert len(report("250k", "--all")["nominal"]["candidates"]) == len(expected)
    assert "03 05       250000       0%   87.5%       8    4      6      1    1" in output(
        "250k", "--all"
    )


@pytest.mark.parametrize(
    "arguments, warning",
    [
        ("--btr C01C", "SJW 4 is above TSEG2 2"),
        ("--btr 0301", "a bit of 4 quanta"),
        ("--btr 0372", "first half"),
        ("2M", "1 Mbit/s at most"),
        ("503k --crystal 16.16M", "more than the tolerance"),
        ("500k --crystal 24M --to slcan", "16 MHz crystal"),
        ("--zlg 250Kbps(87%),2.0Mbps(80%),(60,03800005,01400002)", "means 500Kbps(87%)"),
        ("--zlg 500Kbps(87%),2.0Mbps(75%),(60,03800005,01400002)", "data label says 2.0Mbps(75%)"),
        ("--zlg (60,0001975E,00000E2B)", "data phase: TSEG1 44 is above the controller's limit"),
        ("--zlg (60,00018B2E,00C1830E)", "slower than arbitration"),
        ("--zlg (60,00C1BBEE,00010207)", "no oscillator tolerance"),
    ],
)
def test_warnings(arguments, warning):
    result = run("bittiming", *arguments.split())
    assert result.status == 0
    assert warning in result.err


def test_a_good_timing_gets_no_warning():
    assert run("bittiming", "500k").err == ""
    assert run("bittiming", "-d", "canfdcom", "500k", "--data-bitrate", "2M").err == ""


def test_capacity():
    text = output("500k", "--baud", 115200, "--mode", "fixed13")
    assert "886 frames/s" in text
    assert "above 19.7% bus load" in text
    assert "800 frames/s, the device's own limit" in output("500k", "-d", "can232", "-m", "fixed13")
    assert "none, even on a full bus" in output("1M", "-b", "2M", "-m", "usbcan")
    assert report("500k", "-m", "usbcan", "--length", 2)["capacity"]["serial_bytes"] == 7
    fd = report("500k", "--data-bitrate", "2M", "-b", 921600, "-m", "fixed69")["capacity"]
    assert fd["bus_load"] == pytest.approx(100 * 92160 / 69 * 333e-6, rel=1e-5)


def test_a_profile_gives_the_rates_and_a_rate_overrides_it():
    profile = DATA / "profiles" / "canfdcom.toml"
    assert report("-p", profile)["nominal"]["bitrate"] == 500000
    assert report("-p", profile)["data"]["bitrate"] == 2000000
    assert report("-p", profile, "250k")["nominal"]["bitrate"] == 250000


@pytest.mark.parametrize(
    "arguments, hint",
    [
        ("900k --to btr", "888.889k or 1M"),
        ("900k --to json", "888.889k or 1M"),
        ("1k --to slcan", "is 5k"),
        ("500k --data-bitrate 4.8M --to zlg", "4615.385k or 5M"),
        ("500", "did you mean 500k?"),
        ("1 --to btr", "did you mean 1M?"),
        ("--preset 125", "did you mean 125k?"),
        ("--preset 83.333k --to btr", "80k, 100k"),
    ],
)
def test_a_rate_that_cannot_be_met(arguments, hint):
    result = run("bittiming", *arguments.split())
    assert (result.status, result.out) == (1, "")
    assert hint in result.err


@pytest.mark.parametrize(
    "arguments",
    [
        "", "fast", "0", "500k 250k", "500k --sample-point 100", "500k --sample-point 0.8%",
        "500k --sjw 5", "500k --sjw 0", "500k --clock 0", "500k --clock 8M --crystal 16M",
        "--btr 1C", "--btr 031C 125k", "--btr 031C --sjw 2", "--btr 031C --to zlg", "--zlg 500k",
        "--zlg (60,03800005,01400002) --clock 80M", "--btr 031C --zlg (60,03800005,01400002)",
        "-d canfdcom 500k --to btr", "-d canfdcom 500k --preset", "-d can232 2M",
        "-d can232 500k --data-bitrate 2M", "-d usb-can-a 500k", "1M --data-bitrate 500k",
        "500k --data-sample-point 75", "500k --preset --crystal 24M", "500k --baud 115200",
        "500k --bitrate 250k", "--bitrate 500k --btr 031C", "--btr 0x1C",
        "500k -m fixed13 --length 12", "500k -m modbus-slave", "500k --clock 33.3M --to zlg",
    ],
)  # fmt: skip
def test_nonsense(arguments):
    result = run("bittiming", *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert result.err.startswith("canfdcom-bittiming: ")


def test_a_device_that_refuses_a_bare_number_suggests_the_unit():
    result = run("bittiming", "-d", "can232", "500")
    assert result.status == 2 and "did you mean 500k?" in result.err


def test_the_text_has_the_preset_of_the_device_beside_ours():
    def presets(*arguments):
        return [line for line in output(*arguments).splitlines() if line.startswith("Preset")]

    assert presets("-d", "can232", "400k") == [
        "Preset        BTR0 = 80, BTR1 = FA in the can232's manual (sample point 60.0%)"
    ]
    assert presets("-d", "can232", "500k")[0].endswith("(the same)")
    assert presets("-d", "can232", "83.333k") == presets("400k") == []
    assert presets("-d", "can232", "400k", "--crystal", "24M") == []


def test_the_example():
    assert run_example("btr-variable") == [
        "{0x08, 0x1C},  /* 83.333k */",
        "{0x05, 0x1C},  /* 125k */",
        "{0x02, 0x05},  /* 500k */",
        "{0x00, 0x27},  /* 1M */",
    ]
