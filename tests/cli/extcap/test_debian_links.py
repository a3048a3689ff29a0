"""The package's scripts link the program into the folders of old and new Wiresharks."""

import subprocess

from harness import ROOT


def test_the_links_come_and_go(tmp_path):
    def links_after(script):
        environment = {"DPKG_ROOT": str(tmp_path), "PATH": "/usr/bin:/bin"}
        subprocess.run(["sh", ROOT / "cmake" / "debian" / script], env=environment, check=True)
        return [path for path in tmp_path.rglob("*") if path.is_symlink()]

    links = links_after("postinst")
    assert tmp_path / "usr/libexec/wireshark/extcap/canfdcom-extcap" in links
    assert [link.resolve() for link in links] == [tmp_path / "usr/bin/canfdcom-extcap"] * 2
    assert links_after("prerm") == []
