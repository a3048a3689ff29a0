"""Documented commands that need hardware cannot be run, but their flags can be checked."""

import re

import pytest
from harness import ROOT
from installed import TOOLS
from usage import flags_in, helps_of

DOCUMENTS = sorted([*ROOT.glob("man/*.scd"), ROOT / "README.md", *ROOT.glob("docs/*.md")])


@pytest.mark.parametrize("tool", TOOLS)
def test_commands_use_only_flags_that_the_tool_has(tool):
    text = "".join(path.read_text(encoding="utf-8") for path in DOCUMENTS)
    commands = re.findall(rf"^(?:\$ )?{tool} ([^|#\n]*)", text, re.MULTILINE)
    used = {flag for words in commands for flag in re.findall(r"(?<!\S)--[a-z-]+", words)}
    known = {flag for page in helps_of(tool).values() for flag in flags_in(page)}
    assert used and used - known == set()
