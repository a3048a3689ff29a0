"""One conversation, as 27 programs save it and as people save it again."""

import re

import pytest
from harness import DATA, run

CAPTURES = DATA / "captures"
RECEIVED = (CAPTURES / "received.txt").read_text().split()
SENT = (CAPTURES / "sent.txt").read_text().split()
FILES = sorted(CAPTURES.glob("*-way/*"))
ENCODINGS = {"sscom.txt": "gbk", "xcom.txt": "gbk", "port-monitor.txt": "utf-16"}

RESAVES = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "GBK": lambda text: text.encode("gbk"),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "CR LF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "blank lines and a comment": lambda text: f"\n# pump 3\n\n{text}\n\n".encode(),
}


def test_all_samples_are_here():
    assert len(FILES) == 27


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_gives_its_frames_with_no_flag(path):
    result = run("decode", path)
    assert result.status == 0
    assert result.err == f"canfdcom-decode: {path}: detected --mode usbcan\n"
    frames = [line.split()[2] for line in result.lines]
    sent = SENT if path.parent.name == "two-way" else []
    assert [frame for frame in frames if frame not in sent] == RECEIVED
    assert [frame for frame in frames if frame in sent] == sent
    assert result.lines == sorted(result.lines, key=lambda line: line.split()[0])
    assert run("decode", "--to", "compact", "--only", "sent", path).lines == sent
    assert run("decode", "--to", "compact", "--only", "received", path).lines == RECEIVED


@pytest.mark.parametrize(
    "name,time",
    [
        ("two-way/docklight.txt", "1773480413.011000"),
        ("two-way/socat.txt", "1773480413.011000"),
        ("two-way/strace.txt", "1773480413.011000"),
        ("two-way/port-monitor.txt", "1773480413.000000"),
        ("two-way/sscom.txt", "0000034013.011000"),
        ("two-way/pyserial-spy.txt", "0000000000.011000"),
        ("one-way/saleae1.csv", "0000000000.011060"),
        ("one-way/xxd.txt", "0000000000.000000"),
    ],
)
def test_time_of_the_first_frame(name, time):
    assert run("decode", CAPTURES / name).lines[0] == f"({time}) can0 {RECEIVED[0]}"


@pytest.mark.parametrize(
    "path", [path for path in FILES if path.suffix != ".bin"], ids=lambda path: path.name
)
def test_saved_again_gives_the_same(path):
    text = re.sub("\r\n?", "\n", path.read_bytes().decode(ENCODINGS.get(path.name, "utf-8-sig")))
    expected = run("decode", "--mark-direction", path).out
    for name, resave in RESAVES.items():
        # In a Python literal, a letter's case is data.
        if name.endswith("case") and path.name == "python-bytes.txt":
            continue
        result = run("decode", "--mark-direction", stdin=resave(text))
        assert (name, result.status, result.out) == (name, 0, expected)
