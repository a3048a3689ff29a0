"""What any installation must hold, however it was made."""

import os
import subprocess

from harness import PATIENCE, ROOT

TOOLS = sorted(f"canfdcom-{source.stem}" for source in ROOT.glob("tools/*.cpp"))
PAGES = sorted(source.stem for source in ROOT.glob("man/*.scd"))


def files_under(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)) for path in paths if "__pycache__" not in path.parts}


def check_files(prefix):
    files = files_under(prefix)
    assert {name for name in files if not name.startswith("share/")} == {
        f"bin/{tool}" for tool in TOOLS
    }
    assert not [name for name in files if name.endswith((".hpp", ".a"))]
    for tool in TOOLS:
        assert f"share/bash-completion/completions/{tool}" in files
        assert f"share/fish/vendor_completions.d/{tool}.fish" in files
    assert [name for name in files if name.startswith("share/zsh/")]
    assert files_under(prefix / "share/doc/canfdcom/examples") == files_under(ROOT / "examples")


def check_use(prefix, folder):
    """Runs the tools, an example and man, as a user in an empty folder would."""

    def shell(script):
        return subprocess.check_output(
            ["bash", "-euo", "pipefail", "-c", script],
            cwd=folder,
            env={"PATH": f"{prefix}/bin:{os.defpath}", "PREFIX": prefix},
            text=True,
            timeout=PATIENCE,
        )

    for tool in TOOLS:
        assert shell(f"command -v {tool}") == f"{prefix}/bin/{tool}\n"
        assert shell(f"{tool} --version").startswith(f"{tool} ")
    for page in PAGES:
        name, section = page.rsplit(".", 1)
        assert shell(f"man -w {section} {name}").startswith(f"{prefix}/share/man/man{section}/")
    round_trip = "canfdcom-encode -m usbcan 103#1122 | canfdcom-decode -m usbcan --to compact"
    assert shell(round_trip) == "103#1122\n"
    assert "{0x05, 0x1C}" in shell('"$PREFIX"/share/doc/canfdcom/examples/btr-variable')
