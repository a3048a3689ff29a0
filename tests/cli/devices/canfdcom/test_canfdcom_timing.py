"""A CANFDCOM profile with a tuned bit timing."""

import pytest
from harness import run
from provisioning import check, config

STRING = "500Kbps(87%),2.0Mbps(80%),(60,03800005,01400002)"
FD = '[can];fd = true;brs = true;bitrate = "500k";data-bitrate = "2M";'


def sheet(text):
    return config("sheet", "-", stdin='device = "canfdcom"\n' + text.replace(";", "\n")).out


def test_the_sheet_shows_a_timing_string_and_its_rates():
    text = sheet(f'[can];fd = true;brs = true;timing = "{STRING}"')
    [row] = [line for line in text.splitlines() if "Custom bit rate" in line]
    assert row.endswith(STRING)
    assert "500k" in text and "2M" in text and "if not listed" not in text


def test_sample_points_make_the_string_that_bittiming_does():
    text = sheet(FD + 'sample-point = 87.5;data-sample-point = "70%"')
    [string] = [line.split()[-1] for line in text.splitlines() if "Custom bit rate" in line]
    assert string.startswith("500Kbps(87%),2.0Mbps(70%),")
    flags = "500k --data-bitrate 2M --sample-point 87.5 --data-sample-point 70 -d canfdcom"
    assert string in run("bittiming", *flags.split()).out


@pytest.mark.parametrize(
    "text, key, complaint",
    [
        (f'[can];bitrate = "250k";timing = "{STRING}"', "timing", "bitrate to 500k, not 250k"),
        (f'{FD}sample-point = 80;timing = "{STRING}"', "sample-point", "keep one"),
        (f'[can];timing = "{STRING.replace("500K", "250K")}"', "timing", "label says 250K"),
        ('[can];timing = "(40,03800005,01400002)"', "timing", "60 MHz"),
        ('[can];timing = "(60,03800005,0140FF02)"', "timing", "too large"),
        ("[can];sample-point = 80", "sample-point", "set bitrate too"),
        ('[can];bitrate = "1M";data-sample-point = 80', "data-sample-point", "data-bitrate too"),
        ('[can];bitrate = "1M";sample-point = 8.75', "sample-point", "50 to 95"),
    ],
)
def test_a_timing_that_is_unclear_is_refused(text, key, complaint):
    status, report = check("canfdcom", text)
    assert (status, [fault["key"] for fault in report["faults"]]) == (2, [key])
    assert complaint in report["faults"][0]["message"]


def test_a_sample_point_that_the_controller_misses_is_a_warning():
    status, report = check("canfdcom", FD.replace("2M", "5M") + "data-sample-point = 79")
    assert (status, [warning["key"] for warning in report["warnings"]]) == (
        0,
        ["data-sample-point"],
    )
