"""A capture that dumpcap and the kernel's usbmon made of a real driver's FTDI port."""

import subprocess
from pathlib import Path

import pytest
from harness import run
from relays import Running, until

RECEIVED = [f"{0x100 + n:03X}#" + f"{n + 17:02X}" * (n % 9) for n in range(40)]
SENT = ["601#4018100100000000", "18FEF100#0102"]


def payloads(capture, field):
    words = ["tshark", "-r", capture, "-Tfields", f"-e{field}"]
    shown = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return bytes.fromhex(shown.replace(",", " "))


@pytest.mark.parametrize("has_descriptors", [True, False])
def test_decodes_what_tshark_sees(has_descriptors, cable, keep, start, tmp_path):
    capture = tmp_path / "usb.pcapng"
    device = Path(f"/sys/class/tty/{Path(cable[1]).name}/device").resolve().parents[1]
    bus = (device / "busnum").read_text().strip()
    dumpcap = keep(Running(["dumpcap", "-i", f"usbmon{bus}", "-w", capture]))
    dumpcap.wait_for("File:")
    far = start("emulate -m fixed13", cable[0])
    near = start("bridge -m fixed13", cable[1])
    near.send(*SENT)
    assert far.receive(len(SENT)) == SENT
    far.send(*RECEIVED)
    assert near.receive(len(RECEIVED)) == RECEIVED
    near.stop()
    until(lambda: len(run("decode", capture).lines) == len(SENT + RECEIVED))
    dumpcap.stop()

    if has_descriptors:
        # libpcap asks each device for its descriptor, and so tshark knows the chip too.
        for field, frames in ("ftdi-ft.if_a_rx_payload", RECEIVED), (
            "ftdi-ft.if_a_tx_payload",
            SENT,
        ):
            expected = run("encode", "-m", "fixed13", "--to", "bin", *frames).raw
            assert payloads(capture, field) == expected
    else:
        whole, capture = capture, tmp_path / "bulk.pcapng"
        subprocess.run(["tshark", "-r", whole, "-Yusb.transfer_type==3", "-w", capture], check=True)
    result = run("decode", "--to", "compact", "--mark-direction", capture)
    assert result.status == 0 and ("ID 0403:6001" in result.err) == has_descriptors
    assert result.lines == [f"{frame} T" for frame in SENT] + [f"{frame} R" for frame in RECEIVED]
