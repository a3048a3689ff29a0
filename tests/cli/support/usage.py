"""What the tools say of themselves in --help."""

import re
from functools import cache

from harness import run


def commands_in(text):
    section = text.partition("\nCommands:\n")[2].partition("\n\n")[0]
    return re.findall(r"^  (\S+)", section, re.MULTILINE)


def flags_in(text):
    flags = {flag for names in re.findall(r"(?m)^  (-\S+)", text) for flag in names.split(",")}
    assert "--help" in flags
    return flags


@cache
def helps_of(tool):
    """The help of a tool and of each subcommand, by the words that lead to it."""
    name = tool.removeprefix("canfdcom-")
    top = run(name, "--help").out
    return {(): top} | {(word,): run(name, word, "--help").out for word in commands_in(top)}
