"""canfdcom-flash against a bootloader with the habits of ST's."""

import random
import subprocess
from pathlib import Path

import pytest
from harness import PATIENCE, run
from st_bootloader import StBootloader

FIRMWARE = random.Random(1).randbytes(5000)


@pytest.fixture
def image(tmp_path):
    (tmp_path / "fw.bin").write_bytes(FIRMWARE)
    return tmp_path / "fw.bin"


def assert_programmed(board):
    board.thread.join(PATIENCE)
    assert (board.verdict, board.size) == ("programmed", len(FIRMWARE))
    assert board.flash[: board.size] == FIRMWARE


def test_the_model_takes_an_image_from_lrzsz(keep, image):
    board = keep(StBootloader(flipped={3}))
    with open(board.path, "r+b", buffering=0) as line:
        line.write(b"1")
        while line.read(1) != b"C":
            pass
        subprocess.run(["sb", "-qk", image], stdin=line, stdout=line, timeout=PATIENCE, check=True)
    assert_programmed(board)


@pytest.mark.parametrize(
    "flipped, echoes",
    [((), False), ((1, 4, 5), False), ((6, 8), False), ((3,), True)],
    ids=["clean", "header-and-one-block-twice", "last-and-closing-block", "echo"],
)
def test_an_upgrade_finishes(keep, image, flipped, echoes):
    board = keep(StBootloader(flipped, echoes))
    result = run("flash", "--yes", "--enter", "1", board.path, image)
    assert result.status == 0, result.err
    assert "warning" not in result.err
    assert "Completed Successfully" in result.err
    assert_programmed(board)


def test_a_line_that_damages_every_block_is_a_failure(keep, image):
    board = keep(StBootloader(flipped=range(3, 99)))
    result = run("flash", "--yes", "--enter", r"\x31", board.path, image)
    assert result.status == 3
    assert "cancelled" in result.err and "1024 of 5000 bytes" in result.err


def test_a_wrong_key_sends_no_image(keep, image):
    board = keep(StBootloader())
    result = run("flash", "--yes", "--enter", "2", "--wait", "300ms", board.path, image)
    assert (result.status, board.packets) == (3, 0)
    assert "within 0.3 s, so only the text of --enter was sent" in result.err


@pytest.mark.parametrize("text", ["", r"1\q", "1\\"])
def test_a_bad_text_to_enter_is_refused(image, text):
    result = run("flash", "--yes", "--enter", text, "/nonexistent", image)
    assert result.status == 2 and "--enter" in result.err


@pytest.mark.parametrize("port", ["port", "tcp://127.0.0.1:1", "pty:link"])
def test_swapped_arguments_are_noticed(keep, image, port):
    keep(StBootloader())
    result = run("flash", "--yes", "fw.bin", port)
    assert result.status == 2
    assert f"canfdcom-flash {port} fw.bin" in result.err


def test_a_profile_names_the_device(keep, image):
    board = keep(StBootloader())
    Path("module.toml").write_text('device = "can-module"\n')
    result = run("flash", "--yes", "-p", "module.toml", "--wait", "10ms", board.path, image)
    assert result.status == 3 and "TCP port" in result.err
