"""The emulator as a converter that answers a command set."""

from pathlib import Path

import pytest
from harness import DATA, run
from provisioning import PATIENT, config, write_profile


@pytest.mark.parametrize("escape", ["none", "ebyte", "usr"])
def test_the_emulator_answers_a_command_set(start, escape):
    text = (DATA / "commands/format-1.toml").read_text().replace('"none"', f'"{escape}"', 1)
    Path("set.toml").write_text(text)
    start("emulate --commands set.toml pty:port")
    small = write_profile("canfdcom", 'can.id = 0x12;filter.allow = ["008"]')
    flags = (DATA / "profiles/canfdcom.toml" if escape == "none" else small, "port", *PATIENT)
    names = ["diff", "apply", "diff"] if escape == "none" else ["apply", "diff"]
    results = [config(name, *flags, "--commands", "set.toml") for name in names]
    assert [result.status for result in results] == [1, 0, 0][-len(names) :], results
    assert "verified" in results[-2].out and "not confirmed" not in results[-2].err


def test_the_emulator_forgets_what_was_not_saved(start):
    start("emulate --commands", DATA / "commands/format-1.toml", "pty:port")
    commands = ["AT+BUS=250,1,STD", "AT+STORE", "AT+BUS=125,2,STD", "AT+BOOT", "AT+BUS?", "AT+X"]
    result = run("config", "at", "port", *commands, *PATIENT)
    assert (result.status, result.lines[-3:]) == (3, ["+BUS:250,1,STD", "OK", "ERROR"])
