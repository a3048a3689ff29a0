"""The manual pages, the README and docs/ say what the tools do."""

import re
import shutil
import subprocess

import pytest
from harness import BUILD, ROOT
from installed import PAGES, TOOLS
from transcripts import DOCUMENTS, faults_of, steps_of
from usage import flags_in, helps_of

TOPICS = ["canfdcom.7", "canfdcom-profile.5", "canfdcom-commands.5", "canfdcom-dbc.5"]
TOPICS += ["canfdcom-layout.5"]


@pytest.mark.parametrize("page", PAGES)
def test_mandoc_finds_no_fault(page):
    # All but the notes on style, such as the length of the lines that scdoc writes.
    done = subprocess.run(
        ["mandoc", "-T", "lint", "-W", "warning", BUILD / "man" / page], capture_output=True
    )
    assert (done.returncode, done.stdout + done.stderr) == (0, b"")


@pytest.mark.parametrize("page", [*(f"{tool}.1" for tool in TOOLS), *TOPICS])
def test_there_is_a_page_with_an_example(page):
    assert steps_of(ROOT / "man" / f"{page}.scd")


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_references_lead_somewhere(path):
    text = path.read_text()
    pages = re.findall(r"\b(canfdcom[a-z-]*)[*`]?\((\d)\)", text)
    assert {f"{name}.{section}" for name, section in pages} - set(PAGES) == set()
    links = re.findall(r"\]\(([^):#]+)[)#]", text) if path.suffix == ".md" else []
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.mark.parametrize("tool", TOOLS)
def test_the_page_of_a_tool_has_its_flags_and_commands(tool):
    source = ROOT / "man" / f"{tool}.1.scd"
    words = set(re.findall(r"[\w-]+", source.read_text().replace("\\", "")))
    for commands, text in helps_of(tool).items():
        assert {*commands, *flags_in(text)} - words == set()


@pytest.mark.parametrize("path", filter(steps_of, DOCUMENTS), ids=lambda path: path.name)
def test_commands_print_what_is_shown(path, tmp_path):
    folder = tmp_path / "home"
    # A command names a sample as in its own folder, or as from the top of the source.
    shutil.copytree(ROOT / "examples", folder / "examples")
    for samples in ROOT.glob("examples/samples"):
        shutil.copytree(samples, folder, dirs_exist_ok=True)
    if faults := faults_of(path, folder, tmp_path):
        pytest.fail("\n".join(faults), pytrace=False)


@pytest.mark.parametrize(
    "transcript, fault",
    [
        ("$ x=1\n$ echo $x \\\n  2 |\n  cat\n1 2\n", None),
        ("$ cat <<EOF\n$ a\nEOF\n$ a\n", "exits with 127"),
        ("$ (exit 3)\n$ echo $?\n3\n", None),
        ("$ echo a\nb\n", "but prints"),
        ("$ echo a\n", "but prints"),
        ("$ echo 'a\n", "did not end"),
        ("needs-hardware\n", None),
    ],
)
def test_the_check_of_commands(tmp_path, transcript, fault):
    path = tmp_path / "page.md"
    path.write_text(f"$ outside a block\n```console\n{transcript}```\n")
    faults = faults_of(path, tmp_path, tmp_path)
    assert fault in faults[-1] if fault else not faults
