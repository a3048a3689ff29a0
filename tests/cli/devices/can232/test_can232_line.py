"""The serial lines that the can232's manual rules out."""

import pytest
from provisioning import check

MODBUS = '[conversion];mode = "modbus";[serial];'


@pytest.mark.parametrize(
    "harmless, trap, key",
    [
        ("[serial];baud = 14400", "[serial];baud = 12345", "baud"),
        ("[serial];stop-bits = 2", MODBUS + "stop-bits = 2", "stop-bits"),
    ],
)
def test_they_are_warnings(harmless, trap, key):
    assert check("can232", harmless)[1]["warnings"] == []
    status, report = check("can232", trap)
    assert (status, [warning["key"] for warning in report["warnings"]]) == (0, [key])
