"""Settings that do nothing in the chosen mode."""

import pytest
from harness import run
from provisioning import write_profile

pytestmark = pytest.mark.usefixtures("keep")


@pytest.mark.parametrize(
    "words",
    [
        "encode -m fixed13 --extended",
        "encode -m slcan --fd",
        "decode -m usbcan --gap 5",
        "decode -m fixed13 --head 40",
        "bridge --linger 0 pty:port -m damiao --extended",
        "emulate --linger 0 pty:port -m fixed13 --tail 1A",
    ],
)
def test_a_flag_that_does_nothing_gets_a_warning(words):
    flag = [word for word in words.split() if word.startswith("--")][-1]
    result = run(*words.split())
    assert result.status == 0
    assert f"warning: {flag}: has no effect in " in result.err


@pytest.mark.parametrize(
    "flags", ["-m modbus --extended --gap 5", "-m fixed69 --fd", "-d can-module -m fixed13 --gap 5"]
)
def test_a_flag_that_counts_gets_none(flags):
    assert run("encode", *flags.split()).err == ""


@pytest.mark.parametrize("mask, warns", [("0xFFFFFFFE", True), ("0xFFFFFFFF", False)])
def test_decode_says_that_it_does_not_apply_a_code_and_mask(mask, warns):
    path = write_profile(
        "can232", f'[filter];code = 0x1;mask = {mask};[conversion];mode = "fixed13"'
    )
    result = run("decode", "-p", path, "--to", "compact", stdin="01 00 00 01 22 11" + 7 * " 00")
    assert (result.status, result.lines) == (0, ["122#11"])
    assert ("unit.toml:3: code: only the converter filters" in result.err) == warns


@pytest.mark.parametrize("flags", ["-d csm300", "-m head-tail", "-m head-tail --tail 39"])
def test_decode_finds_a_head_or_tail_that_is_not_given(flags):
    result = run("decode", *flags.split(), "--to", "compact", stdin="27 05 00 00 00 01 0B 39")
    assert (result.status, result.lines) == (0, ["000#010B"])
    assert "--head 27 --tail 39" in result.err
