"""Makes the benchmark's input: one bus's traffic, in each form that a tool reads."""

import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

BATCH = 100_000
FRAME_SPACING_US = 250
START = 1_773_480_413
LAYOUTS = Path(__file__).resolve().parents[1] / "tests" / "data" / "layouts"
MORE_MODES = {
    "head-tail": ["-m", "head-tail", "--head", "40", "--tail", "1A"],
    "at-frame": ["-m", "at-frame"],
    "damiao": ["-m", "damiao", "--flow", "from-can"],
    "robotell": ["-m", "robotell"],
    "gvret": ["-m", "gvret", "--flow", "from-can"],
    "zqwl": ["-m", "zqwl"],
    "can-serial": ["-m", "can-serial"],
    "robotell as a layout": ["--layout", str(LAYOUTS / "robotell.toml")],
    "usbcan as a layout": ["--layout", str(LAYOUTS / "usbcan.toml")],
    "a layout with a time, a CRC and escapes": [
        "--layout",
        str(Path(__file__).with_name("costly.toml")),
    ],
}


@dataclass(frozen=True)
class Workload:
    frames: int
    log: Path
    raw: dict[str, Path]
    more: dict[str, Path]
    hex: Path
    terminal: Path
    dated: Path


def batch_of_frames() -> list[str]:
    """200 IDs, 30% of them extended and 70% eight bytes long, in random order with random data."""
    chance = random.Random(1)
    senders = [
        (
            f"{chance.getrandbits(29):08X}"
            if chance.random() < 0.3
            else f"{chance.getrandbits(11):03X}",
            8 if chance.random() < 0.7 else chance.randrange(8),
        )
        for _ in range(200)
    ]
    return [
        f"{can_id}#{chance.randbytes(length).hex().upper()}"
        for can_id, length in chance.choices(senders, k=BATCH)
    ]


def write_log(path: Path, frames: int) -> None:
    batch = batch_of_frames()
    with path.open("w") as log:
        for index in range(frames):
            seconds, micros = divmod(index * FRAME_SPACING_US, 1_000_000)
            log.write(f"({START + seconds}.{micros:06}) can0 {batch[index % BATCH]}\n")


def write_terminal_log(path: Path, hex_lines: Path, date: str = "") -> None:
    """A stamp and a direction for every frame, which is the most that a terminal writes."""
    with hex_lines.open() as source, path.open("w", newline="\r\n") as log:
        for index, line in enumerate(source):
            seconds, millis = divmod(index * FRAME_SPACING_US // 1000, 1000)
            minutes, seconds = divmod(seconds, 60)
            hours, minutes = divmod(minutes, 60)
            log.write(f"[{date}{9 + hours:02}:{minutes:02}:{seconds:02}.{millis:03}] RX: {line}")


def make(bin_folder: Path, folder: Path, frames: int) -> Workload:
    def encode(name: str, *flags: str) -> Path:
        with (folder / name).open("wb") as output:
            subprocess.run([bin_folder / "canfdcom-encode", *flags, log], stdout=output, check=True)
        return folder / name

    log, terminal = folder / "bus.log", folder / "terminal.log"
    write_log(log, frames)
    raw = {mode: encode(mode, "-m", mode, "--to", "bin") for mode in ("fixed13", "usbcan")}
    more = {mode: encode(mode, *flags, "--to", "bin") for mode, flags in MORE_MODES.items()}
    hex_lines = encode("usbcan.hex", "-m", "usbcan")
    write_terminal_log(terminal, hex_lines)
    dated = folder / "dated.log"
    write_terminal_log(dated, hex_lines, "2026-03-14 ")
    return Workload(frames, log, raw, more, hex_lines, terminal, dated)


def usbcan_records(bin_folder: Path, frames: list[str]) -> list[bytes]:
    encode = [str(bin_folder / "canfdcom-encode"), "-m", "usbcan"]
    lines = subprocess.check_output(encode, input="\n".join(frames), text=True).splitlines()
    return [bytes.fromhex(line) for line in lines]
