"""The udev rule and the systemd unit of examples/systemd, under a real udev and systemd."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import BIN, ROOT
from relays import Running, until

EXAMPLE = ROOT / "examples" / "systemd"
INTERFACE = Path("/sys/class/net/usbcan0")
SETTINGS = "the host set the adapter: usbcan, 115200 baud, 500k"

pytestmark = pytest.mark.skipif(
    "CANFDCOM_GUEST" not in os.environ,
    reason="installs a service, so it needs the throw-away machine of with-vcan --qemu",
)


def install(source, folder):
    Path(folder).mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(source, folder))


@pytest.fixture
def system(keep):
    """Starts udev, and a systemd that knows no unit but ours."""
    install(BIN / "canfdcom-bridge", "/usr/local/bin")
    install(EXAMPLE / "usbcan0.toml", "/etc/canfdcom")
    rule = install(EXAMPLE / "90-canfdcom.rules", "/run/udev/rules.d")
    # QEMU has an FTDI chip, and no CH340.
    rule.write_text(rule.read_text().replace('"1a86"', '"0403"').replace('"7523"', '"6001"'))
    units = install(EXAMPLE / "canfdcom-bridge@.service", "/run/units").parent
    for target in "sysinit", "basic", "shutdown":
        (units / f"{target}.target").write_text("[Unit]\nDefaultDependencies=no\n")

    keep(Running(["/lib/systemd/systemd-udevd"]))
    init = f"""unshare --pid --kill-child --mount-proc env container=test SYSTEMD_UNIT_PATH={units}
        SYSTEMD_GENERATOR_PATH=/run/none SYSTEMD_ENVIRONMENT_GENERATOR_PATH=/run/none
        /lib/systemd/systemd --unit=basic.target"""
    keep(Running(init.split()))
    until(Path("/run/udev/control").exists)
    until(Path("/run/systemd/private").exists)


def test_plugging_in_brings_up_an_interface_that_survives_a_loose_cable(plug, start, cable, system):
    emulator = start("emulate -m usbcan --gap 500", cable[0])
    assert not INTERFACE.exists()
    indexes = set()
    for visit in 1, 2, 3:
        plug(False)
        plug(True)
        emulator.wait_for(SETTINGS, times=visit)
        subprocess.run(["cansend", INTERFACE.name, f"123#0{visit}"], check=True)
        assert emulator.receive() == [f"123#0{visit}"]
        indexes.add((INTERFACE / "ifindex").read_text())
    assert len(indexes) == 1
