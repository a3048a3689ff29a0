"""What all the tools have in common."""

import os
import resource
import subprocess

import pytest
from harness import PATIENCE, command, run
from installed import TOOLS

NAMES = [tool.removeprefix("canfdcom-") for tool in TOOLS]
PRINTERS = [
    *(f"{name} {flag}" for name in NAMES for flag in ("--help", "--version")),
    *(f"bittiming 500k --to {form}" for form in ("text", "btr", "zlg", "json", "ip-link", "slcan")),
    "flash --dry-run /nonexistent -",
]


def ending_of(words, **options):
    done = subprocess.run(
        command(*words.split()), input=b"\0\1", stderr=subprocess.PIPE, timeout=PATIENCE, **options
    )
    return done.returncode, done.stderr.decode()


@pytest.mark.parametrize("words", PRINTERS)
def test_a_failed_write_is_exit_3(words, tmp_path):
    def allow_three_bytes():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3, 3))

    with open("/dev/full", "w") as full, open(tmp_path / "out", "w") as file:
        for status, messages in (
            ending_of(words, stdout=full),
            ending_of(words, stdout=file, preexec_fn=allow_three_bytes),
            ending_of(words, preexec_fn=lambda: os.close(1)),
        ):
            assert status == 3
            assert "stdout: cannot write" in messages


@pytest.mark.parametrize("words", PRINTERS)
def test_a_closed_pipe_ends_a_tool_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        assert ending_of(words, stdout=pipe) == (0, "")


@pytest.mark.parametrize("name", NAMES)
def test_the_help_ends_with_examples(name):
    examples = run(name, "--help").out.partition("\nExamples:\n")[2]
    assert f"canfdcom-{name} " in examples
    assert examples == examples.rstrip() + "\n"


@pytest.mark.parametrize("name", ["bridge", "decode", "config"])
def test_a_long_help_begins_with_the_common_jobs(name):
    jobs = run(name, "--help").out.partition(f"canfdcom-{name} [OPTIONS]")[0]
    assert "\nCommon jobs:\n" in jobs
    assert jobs.count(f"canfdcom-{name} ") == 4


@pytest.mark.parametrize(
    "words, message",
    [
        ("flash --bawd=9600", "'--bawd' is not an option (did you mean --baud?); see "),
        ("flash --x\x1byz", r"'--x\x1Byz' is not an option; see canfdcom-flash --help"),
        ("flash a b -- c", "'c' is one argument too many; "),
        ("flash a", "IMAGE is required; "),
        ("bittiming --sjv 2 500k", "'--sjv' is not an option (did you mean --sjw?); "),
        ("bittiming 500k --sjw", "--sjw needs a value; "),
        ("bridge port 123#11", "'123#11': not a bus; to transmit this frame, give --send 123#11"),
        ("config", "give a command; "),
        ("config aply a b", "'aply' is not a command (did you mean apply?); "),
        ("config -d can232 defaults", "give a command first, and then its options; "),
        ("config check -z a", "'-z' is not an option; see canfdcom-config check --help"),
    ],
)
def test_bad_usage_names_its_cause(words, message):
    name, *arguments = words.split()
    result = run(name, *arguments)
    assert (result.status, result.out) == (2, "")
    assert result.err.startswith(f"canfdcom-{name}: {message}")
