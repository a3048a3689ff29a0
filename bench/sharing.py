"""Measures canfdcom-bridge with eight clients and a log: sharing.py BIN-FOLDER"""

import os
import re
import selectors
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from live import PATIENCE, RECORD

CLIENTS = 8
LINE_SIZE = len("(1700000000.000000) can0 123#1122334455667788\n")


@dataclass(frozen=True)
class Sharing:
    rate: float  # frames a second, until the last client had them all
    lost: int  # by the clients and the log together
    cpu: float  # as a share of one core
    memory: float  # the peak, in MiB


def wait_for(text: str, path: Path, times: int = 1) -> str:
    deadline = time.monotonic() + PATIENCE
    while (said := path.read_text()).count(text) < times:
        if time.monotonic() > deadline:
            raise RuntimeError(f"the bridge did not say {text!r}: {said}")
        time.sleep(0.01)
    return said


def feed(converter: socket.socket, clients: list[socket.socket], rate: int, frames: int) -> int:
    """Keeps to the rate, whether or not the clients do. Returns how many lines they got."""
    buffer = bytearray(1 << 20)
    sent = received = 0
    with selectors.DefaultSelector() as selector:
        for client in clients:
            selector.register(client, selectors.EVENT_READ, client)
        start = time.monotonic()
        while received < len(clients) * frames * LINE_SIZE:
            due = min(frames, int((time.monotonic() - start) * rate))
            converter.sendall(RECORD * (due - sent))
            sent = due
            time.sleep(0.001)
            ready = selector.select(0 if sent < frames else 2)
            if not ready and sent == frames:
                break
            received += sum(key.data.recv_into(buffer) for key, _ in ready)
    return received // LINE_SIZE


def measure(bin_folder: Path, rate: int = 100_000, seconds: int = 10) -> Sharing:
    frames = rate * seconds
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        port = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        log, messages = folder / "bus.log", folder / "messages"
        flags = ["-m", "usbcan", "--log", str(log), port, "candump:listen://0"]
        stderr = stack.enter_context(messages.open("w"))
        bridge = subprocess.Popen([str(bin_folder / "canfdcom-bridge"), *flags], stderr=stderr)
        stack.callback(bridge.kill)
        converter = stack.enter_context(server.accept()[0])
        bus = ("127.0.0.1", int(re.findall(r"listen://(\d+)", wait_for("ready", messages))[0]))
        clients = [stack.enter_context(socket.create_connection(bus)) for _ in range(CLIENTS)]
        wait_for("connected", messages, CLIENTS)

        start = time.monotonic()
        lines = feed(converter, clients, rate, frames)
        elapsed = time.monotonic() - start
        facts = Path(f"/proc/{bridge.pid}")
        peak = int(re.findall(r"VmHWM:\s*(\d+)", (facts / "status").read_text())[0])
        ticks = (facts / "stat").read_text().split()[13:15]
        cpu = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
        bridge.send_signal(signal.SIGINT)
        bridge.wait(PATIENCE)
        lines += log.read_bytes().count(b"\n")
    return Sharing(frames / elapsed, (CLIENTS + 1) * frames - lines, cpu / elapsed, peak / 1024)


if __name__ == "__main__":
    print(measure(Path(sys.argv[1])))
