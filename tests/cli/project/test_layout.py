"""The rules of docs/architecture.md on what lives where, as far as the linker cannot hold them."""

import json
import re
import subprocess
from collections import Counter, defaultdict

import pytest

from harness import BIN, ROOT, run

LIB = ROOT / "lib"
SOURCES = sorted([*LIB.rglob("*.[ch]pp"), *(ROOT / "tools").rglob("*.[ch]pp")])


def sources_outside(*folders):
    return {
        str(source.relative_to(ROOT)): source.read_text(encoding="utf-8")
        for source in SOURCES
        if not any(LIB / folder in source.parents for folder in folders)
    }


def test_only_the_devices_know_their_names():
    devices = [json.loads(line) for line in run("config", "devices", "--json").lines]
    # The project and some modes are named after a device.
    names = {device["name"] for device in devices if device["name"] not in device["modes"]}
    assert "usb-can-a" in names
    for source, code in sources_outside("devices", "codec").items():
        for text in re.findall(r'"((?:[^"\\\n]|\\.)*)"', code):
            is_example = re.match(r"canfdcom-\w+ |.*\| canfdcom-|\S+\.toml$|-d ", text)
            assert is_example or not [name for name in names - {"canfdcom"} if name in text], source


def test_only_modes_and_devices_name_a_mode():
    """But for the bus on which we are an SLCAN adapter ourselves."""
    code = "".join(sources_outside("devices", "codec").values())
    assert set(re.findall(r"\bmodes::(\w+)", code)) == {"slcan"}


def test_every_code_of_advice_has_its_wording_and_its_use():
    codes = re.findall(r'^    \{"([a-z-]+)",', (LIB / "cli/advice.cpp").read_text(), re.MULTILINE)
    others = sources_outside()
    del others["lib/cli/advice.cpp"]
    code = "".join(others.values())
    assert [name for name in codes if f'"{name}"' not in code] == []
    given = re.findall(
        r'(?:"|\)|\btext|\bline|\b0), \s*\{"([a-z]+-[a-z-]+)"(?:, [^{}]*)?\}[})]', code
    )
    assert "give-radix" in given and set(given) <= set(codes)


def test_a_tool_that_needs_only_limits_links_no_driver():
    def has_the_hub(tool):
        symbols = subprocess.check_output(["nm", "--demangle", BIN / f"canfdcom-{tool}"], text=True)
        return "hub::Responder" in symbols

    assert has_the_hub("emulate") and not has_the_hub("bittiming")


def test_no_folder_of_code_is_crowded():
    code = [path for top in ("lib", "tools", "tests") for path in (ROOT / top).rglob("*.*")]
    counts = Counter(path.parent for path in code if path.suffix in (".cpp", ".hpp", ".py"))
    assert {folder: count for folder, count in counts.items() if count > 27} == {}


@pytest.mark.parametrize("other_system", ["posix", "windows"])
def test_no_two_types_of_a_program_share_a_name(other_system):
    """The linker would merge their inline functions, and say nothing."""
    places = defaultdict(set)
    for source in SOURCES:
        if source.parent.name == other_system:
            continue
        text = source.read_text(encoding="utf-8")
        shared = re.sub(r"^namespace \{$.*?^\}  // namespace$", "", text, flags=re.M | re.S)
        scope = re.search(r"^namespace (\S+) \{", shared, re.M)
        for name in re.findall(r"^(?:class|struct|enum class) (\w+)(?: final)? [:{]", shared, re.M):
            places[scope and scope[1], name].add(str(source.relative_to(ROOT)))
    assert ("canfdcom", "Frame") in places
    assert {name: files for name, files in places.items() if len(files) > 1} == {}
