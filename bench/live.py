"""Measures canfdcom-bridge on a pseudo-terminal, beside python-can and socat.

Run it with a Python that has python-can and pyserial: live.py BIN-FOLDER
"""

import os
import select
import statistics
import subprocess
import sys
import time
import tty
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

RECORD = bytes.fromhex("AA C8 23 01 11 22 33 44 55 66 77 88 55")
LINE = b"123#1122334455667788\n"
SETTINGS_PACKET_SIZE = 20
PATIENCE = 60

PYTHON_CAN_RECEIVER = """
import sys, can
bus = can.Bus(interface="seeedstudio", channel=sys.argv[1], bitrate=500000, timeout=60)
for _ in range(int(sys.argv[2])):
    assert bus.recv().dlc == 8
"""


@dataclass(frozen=True)
class CpuPerFrame:
    """Seconds of user and system time, without the program's start."""

    bridge: float
    python_can: float

    @property
    def ratio(self) -> float:
        """How many times less the bridge takes."""
        return self.python_can / self.bridge


@dataclass(frozen=True)
class Latency:
    """Seconds."""

    median: float
    p99: float

    @staticmethod
    def of(samples: list[float]) -> "Latency":
        return Latency(statistics.median(samples), statistics.quantiles(samples, n=100)[98])


@dataclass(frozen=True)
class RoundTrip:
    bridge: Latency
    socat: Latency

    @property
    def median_ratio(self) -> float:
        """How many times as long the bridge takes."""
        return self.bridge.median / self.socat.median

    @property
    def p99_ratio(self) -> float:
        return self.bridge.p99 / self.socat.p99


@contextmanager
def terminal() -> Iterator[tuple[int, str]]:
    """Yields the adapter's end of a pseudo-terminal, and the path of the host's."""
    adapter, host = os.openpty()
    try:
        tty.setraw(host)
        yield adapter, os.ttyname(host)
    finally:
        os.close(adapter)
        os.close(host)


def read_exactly(source: int, size: int) -> bytes:
    data = b""
    while len(data) < size:
        is_readable = select.select([source], [], [], PATIENCE)[0]
        block = os.read(source, size - len(data)) if is_readable else b""
        if not block:
            raise RuntimeError("the program under measurement stopped answering")
        data += block
    return data


def cpu_to_receive(command: list[str], frames: int) -> float:
    """`command` has {port} and {count} in it, and sends a settings packet once it listens."""
    with terminal() as (adapter, port), open(os.devnull, "r+b") as null:
        words = [word.replace("{port}", port).replace("{count}", str(frames)) for word in command]
        process = subprocess.Popen(words, stdin=null, stdout=null, stderr=null)
        read_exactly(adapter, SETTINGS_PACKET_SIZE)
        with open(adapter, "wb", closefd=False) as stream:
            stream.write(RECORD * frames)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise RuntimeError(f"{words[0]} exited with {process.returncode}")
    return float(usage.ru_utime + usage.ru_stime)


def cpu_per_frame(bin_folder: Path, frames: int = 2_000_000, runs: int = 3) -> CpuPerFrame:
    """Frames come as fast as they are read. python-can gets a fiftieth of them, to save time."""

    def measure(command: list[str], count: int) -> float:
        start = min(cpu_to_receive(command, 1) for _ in range(runs))
        return (min(cpu_to_receive(command, count + 1) for _ in range(runs)) - start) / count

    flags = "-d usb-can-a --bitrate 500k --count {count} {port}".split()
    return CpuPerFrame(
        measure([str(bin_folder / "canfdcom-bridge"), *flags], frames),
        measure([sys.executable, "-c", PYTHON_CAN_RECEIVER, "{port}", "{count}"], frames // 50),
    )


class Relay:
    """A program between our pipes and a pseudo-terminal, at whose far end we echo."""

    def __init__(self, stack: ExitStack, command: list[str], message: bytes) -> None:
        self.adapter, port = stack.enter_context(terminal())
        process = stack.enter_context(
            subprocess.Popen(
                [word.replace("{port}", port) for word in command],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
        )
        stack.callback(process.kill)
        assert process.stdin and process.stdout
        self.input, self.output = process.stdin.fileno(), process.stdout.fileno()
        self.message = message

    def time_trip(self) -> float:
        start = time.perf_counter()
        os.write(self.input, self.message)
        os.write(self.adapter, read_exactly(self.adapter, len(RECORD)))
        reply = read_exactly(self.output, len(self.message))
        elapsed = time.perf_counter() - start
        if reply != self.message:
            raise RuntimeError(f"{self.message!r} came back as {reply!r}")
        return elapsed


def round_trip(bin_folder: Path, trips: int = 20_000) -> RoundTrip:
    """From stdin to the port and back to stdout. The two take turns, and so share all noise."""
    flags = "-m usbcan --to compact {port}".split()
    with ExitStack() as stack:
        bridge = Relay(stack, [str(bin_folder / "canfdcom-bridge"), *flags], LINE)
        socat = Relay(stack, ["socat", "STDIO", "OPEN:{port},rawer"], RECORD)
        warm_up = 100
        pairs = [(bridge.time_trip(), socat.time_trip()) for _ in range(warm_up + trips)][warm_up:]
    return RoundTrip(*(Latency.of(list(samples)) for samples in zip(*pairs)))


def main(bin_folder: Path) -> None:
    cpu, trip = cpu_per_frame(bin_folder), round_trip(bin_folder)
    for name, ours, peer, theirs in (
        ("CPU a frame", cpu.bridge, "python-can", cpu.python_can),
        ("round trip, median", trip.bridge.median, "socat", trip.socat.median),
        ("round trip, 99th percentile", trip.bridge.p99, "socat", trip.socat.p99),
    ):
        print(f"{name}: bridge {ours * 1e6:.2f} us, {peer} {theirs * 1e6:.2f} us")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
