"""canfdcom-encode: what it reads, and what it refuses."""

import pytest
from harness import DATA, run


def through(text, mode="fixed69"):
    encoded = run("encode", "-m", mode, stdin=text)
    return encoded, run("decode", "-m", mode, "--to", "compact", stdin=encoded.raw).lines


@pytest.mark.parametrize(
    "line,frame",
    [
        ("123#11.22", "123#1122"),
        ("7#aabb", "007#AABB"),
        ("00000123#", "00000123#"),
        ("0123#01", "123#01"),
        ("0800#01", "00000800#01"),
        ("123#R", "123#R"),
        ("123#r8", "123#R8"),
        ("123##5AABB", "123##1AABB"),
        ("123##4AABB", "123##0AABB"),
        ("(166.5) vcan0 21A#FE36", "21A#FE36"),
        ("(1745600961.335462) can0 11FC1063#003D R", "11FC1063#003D"),
        ("(0.1) can0 123#R T", "123#R"),
        ("  can0  123   [2]  11 22", "123#1122"),
        ("  can0  18EEFF00   [0] ", "18EEFF00#"),
        ("  can0  123   [8]  remote request", "123#R8"),
        ("  can0  123  [02]  11 22", "123##01122"),
        (" (000.000123)  can0  123   [1]  11", "123#11"),
        (" (2026-03-14 09:26:53.011000)  can0  123   [1]  11", "123#11"),
        ("  can0  RX B -  123  [01]  11", "123##111"),
        ("  can0  TX - -  123   [1]  11", "123#11"),
        ("  can0  123   [4]  31 32 20 23               '12 #'", "123#31322023"),
        ("123#11  # why", "123#11"),
    ],
)
def test_reads_every_form_of_candump(line, frame):
    # The start of a long input is read by a shortcut, and the end is not.
    encoded, frames = through(f"{line}\n" * 40)
    assert (encoded.status, encoded.err, frames) == (0, "", [frame] * 40)


@pytest.mark.parametrize(
    "line,reason",
    [
        ("800#11", "at most 7FF"),
        ("123#R9", "at most 8 bytes"),
        ("123#112233445566778899", "at most 8 bytes"),
        ("123##0112233445566778899", "0 to 8, 12, 16"),
        ("123#1122334455667788_9", "raw DLC"),
        ("45123#81:00:12345678#11", "CAN XL"),
        ("123#112", "pairs of hex digits"),
        ("123#11 22", "text follows"),
        ("40000000#11", "above 1FFFFFFF"),
        ("  can0  123   [3]  11 22", "fewer data bytes"),
        ("  can0  123   [1]  11 22", "more data"),
        ("(noon) can0 123#11", "time stamp"),
        ("AA C2 03 01 11 22 55", "not a CAN frame"),
        ("20000004#0004000000000000", "error frame"),
        (
            "  can0  20000004   [8]  00 04 00 00 00 00 00 00   ERRORFRAME\n\tcontroller-problem",
            "error",
        ),
        ("123#" + "." * 5000, "over 4096 characters"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_line_is_named_and_costs_no_other(line, reason):
    encoded, frames = through(f"001#01\n{line}\n" + "002#02\n" * 40)
    assert (encoded.status, frames) == (1, ["001#01"] + ["002#02"] * 40)
    (message,) = encoded.err.splitlines()
    assert message.startswith("canfdcom-encode: stdin:2: ") and reason in message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "gbk"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_reads_text_as_windows_saves_it(encoding, end):
    text = end.join(["# 泵", "", "123#1122", "(1.5) can0 00000456#r2"])
    encoded, frames = through(text.encode(encoding))
    assert (encoded.status, frames) == (0, ["123#1122", "00000456#R2"])


@pytest.mark.parametrize(
    "flags,frame,reason",
    [
        ("-m fixed13", "123##1AA", "FD"),
        ("-m usbcan", "123##0AA", "FD"),
        ("-m transparent --id 123", "123#R1", "remote"),
        ("-m transparent --id 123", "124#11", "123"),
        ("-m transparent --id 123", "00000123#11", "extended"),
        ("-m transparent-id --id-length 1", "123#11", "ID"),
        ("-m transparent-id --id-offset 2", "123#11", "offset"),
        ("-m modbus", "101#000300000001", "Modbus"),
        ("-m modbus-hub", "001#C00300000001FFFF", "CRC"),
    ],
)
def test_refuses_what_the_mode_would_alter(flags, frame, reason):
    result = run("encode", *flags.split(), frame)
    assert (result.status, result.out) == (1, "")
    assert result.err.startswith("canfdcom-encode: argument 1: ") and reason in result.err


LONG_WRITE = "01 10 80 01 00 04 08 11 22 33 44 55 66 77 88 55 33"


@pytest.mark.parametrize("mode", ["modbus", "modbus-hub"])
def test_a_lost_segment_costs_its_message_alone(mode):
    segments = run("decode", "-m", mode, "--to", "compact", stdin=LONG_WRITE).lines
    assert len(segments) >= 2
    for lost in range(len(segments)):
        rest = segments[:lost] + segments[lost + 1 :]
        result = run("encode", "-m", mode, stdin="\n".join([*rest, *segments, ""]))
        assert (result.status, result.lines) == (1, [LONG_WRITE])
        assert "segment" in result.err


def test_counts_the_faults_after_twenty():
    result = run("encode", "-m", "fixed13", stdin="800#\n" * 25 + "123##0\n" * 5 + "123#\n")
    messages = result.err.splitlines()
    assert (result.status, len(result.lines), len(messages)) == (1, 1, 21)
    assert messages[-1].endswith("30 faults in all: 25 unreadable-line, 5 not-carried")


def test_says_that_esi_is_dropped():
    encoded, frames = through("123##3AA\n123##2BB")
    assert (encoded.status, frames) == (0, ["123##1AA", "123##0BB"])
    assert encoded.err.count("ESI") == 1


def test_takes_files_and_frames_in_order(tmp_path):
    log = tmp_path / "bus#1.log"
    log.write_text("002#\n")
    result = run("encode", "-m", "usbcan", "001#", log, tmp_path / "none", "003#")
    assert result.lines == [f"AA C0 0{number} 00 55" for number in (1, 2, 3)]
    assert result.status == 3 and "none" in result.err


def test_a_missing_file_counts_as_an_argument():
    assert "argument 2: " in run("encode", "-m", "fixed13", "missing.log", "123##1").err


def test_allow_passes_only_its_ids():
    frames = ["008#", "009#", "030#", "00000030#", "00000060#", "7F1#"]
    allow = "008,022-066,00000055-00000066,7F0:7F0"
    encoded = run("encode", "-m", "usbcan", "--allow", allow, *frames)
    decoded = run("decode", "-m", "usbcan", "--to", "compact", stdin=encoded.raw)
    assert (encoded.status, decoded.lines) == (0, ["008#", "030#", "00000060#", "7F1#"])


@pytest.mark.parametrize(
    "flags,advice",
    [
        ("", "give --mode"),
        ("-m fixed31", "fixed13"),
        ("-d usb-can-a -m fixed13", "usbcan20"),
        ("-d can232 -m transparent --fd", "fd"),
        ("-m transparent --id 800", "extended"),
        ("-m transparent-id --id-length 3", "2"),
        ("-m transparent-id --id-offset 8", "7"),
        ("-m transparent --with-info", "--flow"),
        ("-m modbus-slave", "canfdcom-emulate"),
        ("-m usbcan --allow 66-22", "66"),
    ],
)
def test_impossible_settings_convert_nothing(flags, advice):
    result = run("encode", *flags.split(), "001#")
    assert (result.status, result.out) == (2, "") and advice in result.err


def test_seven_data_bits_get_a_warning(tmp_path):
    profile = tmp_path / "unit.toml"
    profile.write_text('serial.data-bits = 7\nconversion.mode = "fixed13"\n')
    result = run("encode", "-p", profile, "103#11")
    assert result.status == 0 and "unit.toml:1" in result.err and "top bit" in result.err


def test_flags_override_the_profile():
    profile = DATA / "profiles" / "usb-can-a.toml"
    assert run("encode", "-p", profile, "103#11").lines == ["AA C1 03 01 11 55"]
    assert run("encode", "-p", profile, "-m", "usbcan20", "103#11").out.startswith("AA 55 01")


@pytest.mark.parametrize(
    "log",
    [
        b"AA C2 03 01 11 22 55\n",
        b"\xaa\xc2\x03\x01\x11\x22\x55",
        *(
            DATA.joinpath("captures/two-way", name).read_bytes()
            for name in ("sscom.txt", "arrows.txt")
        ),
    ],
    ids=["hex", "raw", "sscom", "arrows"],
)
def test_a_serial_log_is_sent_on_to_decode(log):
    result = run("encode", "-m", "usbcan", stdin=log)
    assert (result.status, result.out) == (1, "")
    assert result.err.count("canfdcom-decode turns a serial log into frames") == 1
