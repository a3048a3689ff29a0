"""The example scripts that start from the sample log."""

import os
import subprocess

from harness import BIN, PATIENCE, ROOT


def test_log_to_wireshark():
    env = {"PATH": f"{BIN}:{os.environ['PATH']}"}
    script = ROOT / "examples" / "log-to-wireshark"
    rows = subprocess.check_output([script], env=env, text=True, timeout=PATIENCE).splitlines()
    assert len(rows) == 5 and "SDO" in rows[0] and "NMT" in rows[2]


def test_quickstart(tmp_path):
    shown = subprocess.check_output([ROOT / "examples" / "quickstart"], cwd=tmp_path, text=True)
    for part in ("0CF00400", "AA C2 03 01 11 22 55", "00 1C", "the bridge received 181#0BB8"):
        assert part in shown
