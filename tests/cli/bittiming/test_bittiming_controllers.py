"""--controller, against can-utils' calculator and the values that public drivers use."""

import json
import subprocess

import pytest
from harness import run

RATES = [10_000, 20_000, 33_333, 50_000, 83_333, 125_000, 250_000, 500_000, 800_000, 1_000_000]


def report(*args):
    result = run("bittiming", *args, "--to", "json")
    assert result.status == 0, result.err
    return json.loads(result.out)


def counts(phase):
    return phase["brp"], phase["tseg1"], phase["tseg2"], phase["sjw"]


def calculated(peer, clock, rate):
    """The real rate, the sample point and the registers that can-calc-bit-timing gives."""
    command = ["can-calc-bit-timing", "-q", "-c", str(clock), "-b", str(rate), peer]
    cells = subprocess.check_output(command, text=True).split()
    if "possible" in " ".join(cells):
        return None
    return int(cells[7]), float(cells[10].rstrip("%")), " ".join(cells[12:])


@pytest.mark.parametrize("clock", [4, 5, 8, 10, 12])
@pytest.mark.parametrize("controller, peer", [("mcp2515", "mcp251x"), ("sja1000", "sja1000")])
def test_our_error_is_never_larger_and_its_registers_read_back(controller, peer, clock):
    flags = ["--controller", controller, "--crystal", f"{2 * clock}M"]
    compared = 0
    for rate in RATES:
        if not (theirs := calculated(peer, clock * 1_000_000, rate)):
            continue
        their_rate, their_point, registers = theirs
        read = report(*flags, "--registers", registers)["nominal"]
        assert int(read["bitrate"]) == their_rate
        assert read["sample_point"] == pytest.approx(their_point, abs=0.1)
        if abs(read["bitrate"] - rate) <= rate / 200:
            ours = report(*flags, rate)["nominal"]
            assert abs(ours["bitrate"] - rate) <= abs(read["bitrate"] - rate)
            compared += 1
    assert compared >= 6


@pytest.mark.parametrize("controller, clock", [("bxcan", 36), ("bxcan", 42), ("m-can", 170)])
def test_a_wider_controller_is_no_worse_than_the_calculator_for_a_narrower(controller, clock):
    """Debian 12's calculator knows neither, but every timing of rcar_can fits into both."""
    for rate in RATES:
        their_rate = calculated("rcar_can", clock * 1_000_000, rate)[0]
        if abs(their_rate - rate) <= rate / 200:
            ours = report("--controller", controller, "--clock", f"{clock}M", rate)["nominal"]
            assert abs(ours["bitrate"] - rate) < abs(their_rate - rate) + 1


@pytest.mark.parametrize(
    "flags, registers, rate, expected",
    [
        # The Arduino library mcp_can; with bit 7 of CNF2 clear, CNF3 does not count.
        ("mcp2515 --crystal 16M", "0x00, 0xF0, 0x86", 500_000, (1, 8, 7, 1)),
        ("mcp2515 --crystal 16M", "cnf3 = 00; CNF1 = 00; CNF2 = 30", 500_000, (1, 8, 7, 1)),
        ("bxcan --clock 48M", "0x001C0005", 500_000, (6, 13, 2, 1)),
        ("bxcan --clock 48M", "BTR=0xC01C0005", 500_000, (6, 13, 2, 1)),
        # The value after a reset, which Bosch's manual explains.
        ("fdcan --clock 8M", "0x06000A03", 500_000, (1, 11, 4, 4)),
        # ESP-IDF's TWAI_TIMING_CONFIG_500KBITS.
        ("twai", "8 15 4 3", 500_000, (8, 15, 4, 3)),
    ],
)
def test_known_registers(flags, registers, rate, expected):
    phase = report("--controller", *flags.split(), "--registers", registers)["nominal"]
    assert (phase["bitrate"], counts(phase)) == (rate, expected)


@pytest.mark.parametrize(
    "flags, search, expected",
    [
        ("sja1000", "125k", "BTR0=0x03 BTR1=0x1C"),
        ("mcp2515 --crystal 16M", "500k", "CNF1=0x00 CNF2=0xB5 CNF3=0x01"),
        ("mcp2515 --crystal 8M", "500k --triple-sample", "CNF1=0x00 CNF2=0xD1 CNF3=0x01"),
        ("bxcan --clock 48M", "500k", "BTR=0x001C0005"),
        ("twai", "500k --sample-point 0.8", "BRP=0x08 TSEG1=0x0F TSEG2=0x04 SJW=0x01"),
        ("m-can --clock 40M", "500k", "NBTP=0x12004409"),
        (
            "m-can --clock 80M",
            "500k --data-bitrate 4M",
            "NBTP=0x3E007E1F DBTP=0x00800E33 TDCR=0x00001000",
        ),
        (
            "m-can --clock 40M",
            "500k --data-bitrate 1M",
            "NBTP=0x1E003E0F DBTP=0x00001E77 TDCR=0x00000000",
        ),
    ],
)
def test_registers_are_written_and_read_back(flags, search, expected):
    flags = ["--controller", *flags.split()]
    written = run("bittiming", *flags, *search.split(), "--to", "registers")
    assert (written.status, written.lines, written.err) == (0, expected.split(), "")
    found, read = report(*flags, *search.split()), report(*flags, "--registers", written.out)
    for phase in {"nominal", "data"} & set(found):
        assert counts(read[phase]) == counts(found[phase])
    assert read.get("delay_offset") == found.get("delay_offset")


def test_the_text_names_the_controller_and_the_compensation():
    text = run("bittiming", *"--controller m-can --clock 80M 500k --data-bitrate 4M".split()).out
    assert text.startswith("Controller    M_CAN with a 80 MHz clock\nRegisters     NBTP = 3E007E1F")
    assert "offset (TDCO) of 16 clock periods or 200 ns" in text
    assert "sample point ^" in text and "Longest bus" in text


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        ("20k --clock 42M", 1, ["SJA1000", "prescaler goes up to 64", "give --controller"]),
        ("1M --controller mcp2515 --crystal 8M", 1, ["at least 6 clock periods, and would have 4"]),
        ("10k --controller twai", 1, ["prescaler goes up to 128"]),
        ("1M --controller twai --clock 25M", 1, ["must be even"]),
        ("500k --clock 42M", 0, ["no crystal above 24 MHz", "--controller"]),
        ("500k --crystal 8M", 0, ["an MCP2515 cannot have it"]),
        ("--controller mcp2515 --crystal 8M --registers 00,80,80", 0, ["TSEG2 1 is below"]),
        ("500k --controller mcp2515", 2, ["needs --crystal"]),
        ("500k --controller bxcan", 2, ["needs --clock"]),
        ("500k --controller bxcan --crystal 8M", 2, ["--clock"]),
        ("500k --controller flexcan", 2, ["can-calc-bit-timing"]),
        ("500k --controller twai --data-bitrate 2M", 2, ["no CAN FD"]),
        ("500k --controller twai --to btr", 2, ["for an SJA1000"]),
        ("500k --data-bitrate 2M --to registers", 2, ["--controller m-can"]),
        ("--controller mcp2515 --crystal 8M --registers 00,91", 2, ["CNF3 is missing"]),
        ("--controller mcp2515 --crystal 8M --registers 0,145,1", 2, ["CNF2", "cannot be 0x145"]),
        ("--registers BTR0=1,BTR0=2", 2, ["BTR0 is given twice"]),
        ("--registers CNF1=1", 2, ["the SJA1000 has BTR0 and BTR1"]),
        ("--controller twai --registers 0x0,1,1,1", 2, ["BRP", "cannot be 0x0"]),
    ],
)
def test_messages_name_the_cause(arguments, status, words):
    result = run("bittiming", *arguments.split())
    assert result.status == status
    assert [word for word in words if word not in result.err] == [], result.err


@pytest.mark.parametrize("rate", ["83.333k", "500k", "666.667k", "1M"])
def test_the_sample_point_of_ip_link_is_taken_back(rate):
    line = run("bittiming", rate, "--to", "ip-link").out
    again = run("bittiming", rate, "--sample-point", line.split()[3], "--to", "ip-link")
    assert (again.status, again.out) == (0, line)
