"""What one run of a program costs."""

import os
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Usage:
    cpu: float  # seconds of user and system time
    status: int


def measure(command: Command, stdin: Path = Path(os.devnull)) -> Usage:
    with stdin.open("rb") as source:
        null = subprocess.DEVNULL
        process = subprocess.Popen(command, stdin=source, stdout=null, stderr=null)
        _, status, used = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return Usage(used.ru_utime + used.ru_stime, process.returncode)


def measure_with_memory(command: Command) -> tuple[Usage, float]:
    """Also the peak in MiB. Asked directly, the kernel would count what Python held at the fork."""
    with tempfile.NamedTemporaryFile("r") as peak:
        usage = measure(["/usr/bin/time", "--quiet", "-f", "%M", "-o", peak.name, *command])
        return usage, int(peak.read()) / 1024
