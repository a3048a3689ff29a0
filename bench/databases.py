"""Makes the benchmark's DBC files."""

from pathlib import Path

import workload

SCALES = ["0.1,0", "1,-40", "0.125,0", "1,0", "0.01,-100", "0.5,0"]


def message(can_id: int, bits: int) -> tuple[str, str]:
    """A message of six signals that fill so many bits; and its comment and labels."""
    size = max(bits // len(SCALES), 1)
    signals = "".join(
        f" SG_ SignalName_{can_id % 1000}_{index} : {index * size}|{size}@1{'+-'[index % 2]}"
        f' ({scale}) [-5000|5000] "km/h" Display,Gateway\n'
        for index, scale in enumerate(SCALES)
    )
    labelled = f"{can_id} SignalName_{can_id % 1000}_3"
    return (
        f"BO_ {can_id} Message_{can_id}: 8 Engine\n{signals}\n",
        f'CM_ SG_ {labelled} "What this signal means, in one sentence.";\n'
        f'BA_ "GenSigStartValue" SG_ {labelled} 3;\n'
        f'VAL_ {labelled} 3 "Not available" 2 "Error" 1 "On" 0 "Off" ;\n',
    )


def write(path: Path, messages: list[tuple[str, str]]) -> Path:
    path.write_text("".join(part for parts in zip(*messages) for part in parts))
    return path


def write_for_workload(path: Path) -> Path:
    """Gives six values for every frame of the workload that has data."""
    frames = (frame.split("#") for frame in workload.batch_of_frames())
    bits = {int(name, 16) | (len(name) == 8) << 31: 4 * len(data) for name, data in frames}
    return write(path, [message(*each) for each in bits.items()])


def write_large(path: Path, size: int) -> Path:
    count = size // len("".join(message(1 << 31, 64)))
    return write(path, [message(1 << 31 | number, 64) for number in range(count)])
