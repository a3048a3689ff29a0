"""These tests run under with-vcan."""

import os
from pathlib import Path

import pytest
from relays import until


@pytest.fixture
def cable():
    """The two ends of a null-modem cable: a 16550 and an FTDI port."""
    if "CANFDCOM_CABLE" not in os.environ:
        pytest.skip("no UARTs are joined by a cable; with-vcan --qemu has two")
    return os.environ["CANFDCOM_CABLE"].split()


@pytest.fixture
def plug(cable):
    """plug(False) pulls the cable's USB end out, and plug(True) puts it back."""
    device = Path(f"/sys/class/tty/{Path(cable[1]).name}/device").resolve().parents[1]

    def plug(plugged):
        (device / "authorized").write_text(str(int(plugged)))

    def regains_its_name():
        """A port that is plugged in while a program still holds the old one gets another."""
        if not os.path.exists(cable[1]):
            plug(False)
            plug(True)
        return os.path.exists(cable[1])

    yield plug
    until(regains_its_name)
