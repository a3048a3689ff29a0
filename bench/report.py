"""Prints the tables in Markdown: report.py BIN-FOLDER [speed | live | start | scale]..."""

import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import live
import workload
from usage import Command, measure, measure_with_memory

FRAMES = 2_000_000
ROUNDS = 7

Row = list[str]


def count_output(command: Command) -> int:
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        return sum(1 for _ in process.stdout)


def speed(tools: Path, folder: Path) -> Iterator[Row]:
    data = workload.make(tools, folder, FRAMES)
    decode, encode = tools / "canfdcom-decode", tools / "canfdcom-encode"
    peers: dict[str, Command] = {
        "log2long": ["log2long"],
        "xxd -r -p": ["xxd", "-r", "-p", data.hex],
    }
    jobs: list[tuple[str, Command, str, int]] = []
    for mode, raw in data.raw.items():
        jobs.append((f"decode raw {mode}", [decode, raw], "log2long", 15))
    for mode in data.raw:
        to_raw: Command = [encode, "-m", mode, "--to", "bin", data.log]
        jobs.append((f"encode to raw {mode}", to_raw, "log2long", 8))
    jobs.append(("decode spaced hex", [decode, data.hex], "xxd -r -p", 3))
    jobs.append(("decode a terminal log", [decode, data.terminal], "log2long", 3))
    for name, command, _, _ in jobs:
        if command[0] == decode and count_output(command) != FRAMES:
            sys.exit(f"{name}: frames were lost")

    # All take turns, so that a busy spell of the machine hits them alike.
    commands = {**peers, **{name: command for name, command, _, _ in jobs}}
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(ROUNDS):
        for name, command in commands.items():
            usage = measure(command, data.log)
            if usage.status != 0:
                sys.exit(f"{name}: exit status {usage.status}")
            times[name].append(usage.cpu)

    yield ["Job", "CPU", "Beside", "Its CPU", "Times as fast", "Aim"]
    for name, _, peer, aim in jobs:
        ours, theirs = statistics.median(times[name]), statistics.median(times[peer])
        yield [name, f"{ours:.3f} s", peer, f"{theirs:.3f} s", f"{theirs / ours:.1f}", str(aim)]


def live_rows(tools: Path, _: Path) -> Iterator[Row]:
    def row(job: str, ours: float, peer: str, theirs: float, ratio: str, aim: str) -> Row:
        return [job, f"{ours * 1e6:.2f} µs", peer, f"{theirs * 1e6:.2f} µs", ratio, aim]

    cpu, trip = live.cpu_per_frame(tools), live.round_trip(tools)
    yield ["Job", "Bridge", "Beside", "Its figure", "Ratio", "Aim"]
    yield row(
        "CPU to receive a frame",
        cpu.bridge,
        "python-can",
        cpu.python_can,
        f"1/{cpu.ratio:.0f}",
        "1/30",
    )
    for name, ours, theirs in (
        ("median", trip.bridge.median, trip.socat.median),
        ("99th percentile", trip.bridge.p99, trip.socat.p99),
    ):
        yield row(f"round trip, {name}", ours, "socat", theirs, f"{ours / theirs:.2f}", "1.5")


def scale(tools: Path, folder: Path) -> Iterator[Row]:
    """Each input at one and at ten times its size."""
    data = workload.make(tools, folder, FRAMES)
    raw = data.raw["fixed13"].read_bytes()
    noise = random.Random(1).randbytes(len(raw))
    searching = ["fixed13", "fixed69", "usbcan", "usbcan20", "slcan", "modbus", "modbus-hub"]
    any_mode = [["decode", "--from", "bin", "-m", mode] for mode in searching]
    inputs: dict[str, tuple[Callable[[], bytes], list[list[str]]]] = {
        "candump log": (data.log.read_bytes, [["encode", "-m", "fixed13"]]),
        "raw fixed13": (lambda: raw, [["decode"]]),
        "terminal log": (data.terminal.read_bytes, [["decode"]]),
        "hex on one line": (lambda: data.hex.read_bytes().replace(b"\n", b" "), [["decode"]]),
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
    tables = {"speed": speed, "live": live_rows, "start": start, "scale": scale}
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
