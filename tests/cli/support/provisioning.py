"""What the tests of canfdcom-config's devices share."""

import json
from pathlib import Path

from harness import run

# A busy machine must not turn a slow reply into silence. A test of silence gives its own time.
PATIENT = ("--timeout", "20s")
IMPATIENT = ("--timeout", "100ms")


def config(*args, **options):
    return run("config", *args, **options)


def write_profile(device, text):
    """`text` has ; for line ends, and starts at line 2. The test must be in a scratch folder."""
    Path("unit.toml").write_text(f'device = "{device}"\n' + text.replace(";", "\n") + "\n")
    return "unit.toml"


def outcomes(result):
    """Of `apply --json` on one port."""
    return {row["key"]: row["outcome"] for row in json.loads(result.out)["settings"]}


def check(device, text):
    """The exit status and the JSON report. `text` is as for write_profile()."""
    profile = f'device = "{device}"\n' + text.replace(";", "\n")
    result = config("check", "-", "--json", stdin=profile)
    return result.status, json.loads(result.out)
