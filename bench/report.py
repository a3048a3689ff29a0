"""Prints the tables in Markdown: report.py BIN-FOLDER [TABLE]..."""

import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import captures
import databases
import layouts
import live
import sharing
import workload
from usage import Command, measure, measure_with_memory

FRAMES = 2_000_000
ROUNDS = 7
LEAST_SIZE = 50_000_000

Row = list[str]
HEADING = ["Job", "CPU", "Beside", "Its CPU", "Times as fast"]


def check_count(name: str, command: Command, lines: int) -> None:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        if sum(1 for _ in process.stdout) != lines:
            sys.exit(f"{name}: frames were lost")


def median_cpu(commands: list[Command], stdin: Path, rounds: int = 3) -> list[float]:
    """The commands take turns, so that a busy spell of the machine hits them alike."""
    usages = [[measure(command, stdin) for command in commands] for _ in range(rounds)]
    for turn in usages:
        for command, usage in zip(commands, turn):
            if usage.status != 0:
                sys.exit(f"{command}: exit status {usage.status}")
    return [statistics.median(usage.cpu for usage in each) for each in zip(*usages)]


def beside(job: str, ours: float, peer: str, theirs: float) -> Row:
    return [job, f"{ours:.3f} s", peer, f"{theirs:.3f} s", f"{theirs / ours:.1f}"]


def speed(tools: Path, folder: Path) -> Iterator[Row]:
    data = workload.make(tools, folder, FRAMES)
    decode, encode = tools / "canfdcom-decode", tools / "canfdcom-encode"
    peers: dict[str, Command] = {
        "log2long": ["log2long"],
        "xxd -r -p": ["xxd", "-r", "-p", data.hex],
    }
    jobs: list[tuple[str, Command, str]] = []
    for mode, raw in data.raw.items():
        jobs.append((f"decode raw {mode}", [decode, raw], "log2long"))
    for mode in data.raw:
        to_raw: Command = [encode, "-m", mode, "--to", "bin", data.log]
        jobs.append((f"encode to raw {mode}", to_raw, "log2long"))
    for mode, flags in workload.MORE_MODES.items():
        jobs.append((f"decode raw {mode}", [decode, *flags, data.more[mode]], "log2long"))
    jobs.append(("decode spaced hex", [decode, data.hex], "xxd -r -p"))
    jobs.append(("decode a terminal log", [decode, data.terminal], "log2long"))
    jobs.append(("decode a terminal log with dates", [decode, data.dated], "log2long"))
    for view in "table", "json":
        to_view: Command = [decode, "--to", view, data.raw["usbcan"]]
        jobs.append((f"decode raw usbcan to {view}", to_view, "log2long"))
    for name, command, _ in jobs:
        if command[0] == decode:
            check_count(name, command, FRAMES + ("table" in command))

    commands = {**peers, **{name: command for name, command, _ in jobs}}
    cpu = dict(zip(commands, median_cpu(list(commands.values()), data.log, ROUNDS)))
    yield HEADING
    for name, _, peer in jobs:
        yield beside(name, cpu[name], peer, cpu[peer])


def formats(tools: Path, folder: Path) -> Iterator[Row]:
    decode, encode = tools / "canfdcom-decode", tools / "canfdcom-encode"
    log, asc, capture = folder / "bus.log", folder / "bus.asc", folder / "tcp.pcap"
    count = FRAMES // 2
    workload.write_log(log, count)
    subprocess.run(["log2asc", "-I", str(log), "-O", str(asc), "can0"], check=True)
    records = workload.usbcan_records(tools, workload.batch_of_frames())
    captures.write_pcap(capture, captures.ETHERNET, captures.tcp_packets(records, count))
    to_raw: Command = [encode, "-m", "fixed13", "--to", "bin"]
    tshark: Command = ["tshark", "-r", capture, "-T", "fields", "-e", "tcp.payload"]
    blf = folder / "bus.blf"
    subprocess.run([decode, "--to", "blf", "-o", blf, log], check=True)
    read_blf = "import can, sys\nfor _ in can.BLFReader(sys.argv[1]): pass"
    jobs: list[tuple[str, str, Path, Command, Command]] = [
        ("ASC to raw bytes", "asc2log", asc, to_raw, ["asc2log"]),
        ("a TCP capture to log lines", "tshark", capture, [decode], tshark),
        ("BLF to log lines", "python-can", blf, [decode], [sys.executable, "-c", read_blf, blf]),
        ("a log to a summary", "log lines", log, [decode, "--to", "summary"], [decode]),
    ]
    yield HEADING
    for name, peer_name, path, command, peer in jobs:
        check_count(name, [decode, path], count)
        ours, theirs = median_cpu([command, peer], path, 1 if peer is tshark else 3)
        yield beside(name, ours, peer_name, theirs)


def signals(tools: Path, folder: Path) -> Iterator[Row]:
    decode, log = tools / "canfdcom-decode", folder / "bus.log"
    workload.write_log(log, FRAMES)
    with_dbc: Command = [decode, "--dbc", databases.write_for_workload(folder / "bus.dbc")]
    views = ["json", "signals", "summary"]
    commands: list[Command] = [[*with_dbc, "--to", view, log] for view in views]
    check_count("json with signals", commands[0], FRAMES)
    *ours, theirs = median_cpu([*commands, ["log2long"]], log)
    yield HEADING
    for view, cpu in zip(views, ours):
        yield beside(f"log lines with --dbc to {view}", cpu, "log2long", theirs)
    large = databases.write_large(folder / "large.dbc", 5_000_000)
    (loading,) = median_cpu([[decode, "--dbc", large]], Path(os.devnull), ROUNDS)
    yield ["load a DBC file of 5 MB", f"{loading:.3f} s", "", "", ""]


def text_layouts(tools: Path, folder: Path) -> Iterator[Row]:
    """The spread of the speeds by the byte, beside xxd -r -p on spaced hex."""
    decode, path, spaced = tools / "canfdcom-decode", folder / "layout", folder / "spaced"
    frames = workload.batch_of_frames()[:20_000]
    records = workload.usbcan_records(tools, frames)
    block = "".join(f"{record.hex(' ')}\n" for record in records)
    spaced.write_text(block * (LEAST_SIZE // len(block) + 1))

    def row(name: str, count: int) -> Row:
        check_count(name, [decode, path], count)
        ours, theirs = median_cpu([[decode, path], ["xxd", "-r", "-p", spaced]], path)
        speed, their_speed = path.stat().st_size / ours, spaced.stat().st_size / theirs
        return [name, f"{speed / 1e6:.0f}", f"{speed / their_speed:.2f}"]

    rows = [
        row(name, layouts.write(name, records, path, LEAST_SIZE))
        for name in [*layouts.DUMPS, *layouts.LAYOUTS]
    ]
    for name in captures.HEADINGS:
        rows.append(row(name, captures.write_log(name, frames, path, LEAST_SIZE)))
    count = FRAMES // 2
    captures.write_pcap(path, captures.USBPCAP, captures.ftdi_packets(records, count))
    rows.append(row("USBPcap", count))

    rows.sort(key=lambda each: float(each[2]))
    yield [f"Of {len(rows)}", "Log", "MB/s", "Times as fast as xxd"]
    places = {"slowest": 0, "second": 1, "third": 2, "median": len(rows) // 2, "fastest": -1}
    for place, index in places.items():
        yield [place, *rows[index]]


def live_rows(tools: Path, _: Path) -> Iterator[Row]:
    def row(job: str, ours: float, peer: str, theirs: float, ratio: str) -> Row:
        return [job, f"{ours * 1e6:.2f} µs", peer, f"{theirs * 1e6:.2f} µs", ratio]

    cpu, trip = live.cpu_per_frame(tools), live.round_trip(tools)
    yield ["Job", "Bridge", "Beside", "Its figure", "Ratio"]
    yield row(
        "CPU to receive a frame", cpu.bridge, "python-can", cpu.python_can, f"1/{cpu.ratio:.0f}"
    )
    for name, ours, theirs in (
        ("median", trip.bridge.median, trip.socat.median),
        ("99th percentile", trip.bridge.p99, trip.socat.p99),
    ):
        yield row(f"round trip, {name}", ours, "socat", theirs, f"{ours / theirs:.2f}")


def shared(tools: Path, _: Path) -> Iterator[Row]:
    result = sharing.measure(tools)
    yield ["Readers", "Frames a second", "Lost", "CPU", "Peak memory"]
    yield [
        f"{sharing.CLIENTS} clients and a log",
        f"{round(result.rate, -3):,.0f}",
        str(result.lost),
        f"{result.cpu:.0%} of a core",
        f"{result.memory:.1f} MiB",
    ]


def scale(tools: Path, folder: Path) -> Iterator[Row]:
    """Each input at one and at ten times its size."""
    data = workload.make(tools, folder, FRAMES)
    raw = data.raw["fixed13"].read_bytes()
    noise = random.Random(1).randbytes(len(raw))
    searching = ["fixed13", "fixed69", "usbcan", "usbcan20", "slcan", "modbus", "modbus-hub"]
    any_mode = [["decode", "--from", "bin", "-m", mode] for mode in searching]

    def converted(form: str) -> bytes:
        return subprocess.check_output([tools / "canfdcom-decode", "--to", form, data.log])

    def tcp_capture() -> bytes:
        """pcapng may be repeated. Its SYN then starts the connection again."""
        records, path = workload.usbcan_records(tools, workload.batch_of_frames()), folder / "tcp"
        captures.write_pcap(path, captures.ETHERNET, captures.tcp_packets(records, FRAMES // 2))
        return subprocess.check_output(["editcap", "-F", "pcapng", str(path), "-"])

    inputs: dict[str, tuple[Callable[[], bytes], list[list[str]]]] = {
        "candump log": (data.log.read_bytes, [["encode", "-m", "fixed13"]]),
        "raw fixed13": (lambda: raw, [["decode"]]),
        "terminal log": (data.terminal.read_bytes, [["decode"]]),
        "hex on one line": (lambda: data.hex.read_bytes().replace(b"\n", b" "), [["decode"]]),
        "ASC": (lambda: converted("asc"), [["encode", "-m", "fixed13"]]),
        "CSV": (lambda: converted("csv"), [["encode", "-m", "fixed13"]]),
        "SocketCAN pcapng": (lambda: converted("pcapng"), [["decode"]]),
        "TCP capture": (tcp_capture, [["decode"]]),
        "noise": (lambda: noise, any_mode),
        "zeros": (lambda: bytes(len(raw)), any_mode),
        "AA bytes": (lambda: b"\xaa" * len(raw), any_mode),
    }
    small, large = folder / "small", folder / "large"
    yield ["Input", "Slowest command", "CPU", "At ten times the size", "Peak memory"]
    for name, (content, commands) in inputs.items():
        block = content()
        small.write_bytes(block)
        with large.open("wb") as file:
            file.writelines([block] * 10)
        results = []
        for tool, *flags in commands:
            command: Command = [tools / f"canfdcom-{tool}", *flags]
            usage, peak = measure_with_memory([*command, large])
            if usage.status not in (0, 1):
                sys.exit(f"{name}: exit status {usage.status}")
            shown = " ".join([tool, *flags[-2:]])
            results.append((usage.cpu, measure([*command, small]).cpu, shown, peak))
        at_ten, at_one, shown, _ = max(results)
        peak = max(result[3] for result in results)
        yield [name, f"`{shown}`", f"{at_one:.2f} s", f"{at_ten:.2f} s", f"{peak:.1f} MiB"]


def start(tools: Path, _: Path) -> Iterator[Row]:
    yield ["Tool", "CPU to start"]
    for tool in sorted(tools.glob("canfdcom-*")):
        cpu = statistics.median(measure([tool, "--version"]).cpu for _ in range(101))
        yield [tool.name, f"{cpu * 1e3:.1f} ms"]


def describe_machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return f"{os.cpu_count()} cores of {models[0] if models else platform.machine()}, {system}"


def main(tools: Path, names: list[str]) -> None:
    tables = {
        "speed": speed,
        "formats": formats,
        "signals": signals,
        "layouts": text_layouts,
        "live": live_rows,
        "sharing": shared,
        "start": start,
        "scale": scale,
    }
    if set(names) - set(tables):
        sys.exit(f"the tables are {', '.join(tables)}")
    print(describe_machine())
    for name in names or tables:
        with tempfile.TemporaryDirectory() as folder:
            heading, *rows = tables[name](tools, Path(folder))
        print()
        for row in (heading, ["---"] * len(heading), *rows):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
