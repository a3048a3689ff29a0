"""Runs the built tools as a user's shell would."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
DATA = ROOT / "tests" / "data"
BUILD = Path(os.environ.get("CANFDCOM_BUILD", ROOT / "build"))
BIN = BUILD / "bin"

# Bounds a hang; no test measures time with it. Everything is slow in tests/kernel's QEMU.
PATIENCE = 300 if "CANFDCOM_GUEST" in os.environ else 60


@dataclass
class Result:
    status: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()

    @property
    def lines(self):
        return self.out.splitlines()


def command(tool, *args):
    return [str(BIN / f"canfdcom-{tool}"), *map(str, args)]


def run(tool, *args, stdin=b"", env=None):
    done = subprocess.run(
        command(tool, *args),
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        timeout=PATIENCE,
        env={**os.environ, "TZ": "UTC", **(env or {})},
    )
    return Result(done.returncode, done.stdout, done.stderr.decode())
