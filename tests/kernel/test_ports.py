"""The list of serial ports, where there are some."""

import json

from harness import run
from serial.tools.list_ports import comports


def test_ports_have_the_usb_identity_that_pyserial_finds(cable):
    ours = {port["path"]: port for port in map(json.loads, run("config", "ports", "--json").lines)}
    [theirs] = [port for port in comports() if port.device == cable[1]]
    assert ours[cable[0]]["usb"] is None
    assert ours[cable[1]]["usb"] == {
        "vendor_id": f"{theirs.vid:04x}",
        "product_id": f"{theirs.pid:04x}",
        "manufacturer": theirs.manufacturer,
        "product": theirs.product,
        "serial_number": theirs.serial_number,
    }
    assert f"{cable[1]:<16} 0403:6001  " in run("config", "ports").out
