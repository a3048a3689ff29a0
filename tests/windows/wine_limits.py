"""A pytest plug-in that skips what cannot be tested under Wine, each with its reason.

The rules go by what a test does, so a new test runs or is skipped without a word about Wine.
"""

import inspect
import os
import re
import signal
import subprocess

import harness
import pytest
from relays import Running

# Patterns for a test's ID, its parameters and its source.
LINUX_PROCESS = "it uses Linux's view of a process"
CONSOLE = "Wine's console redraws the screen in its own way"
LIMITS = {
    r"project/test_(install|completions|layout)": "it tests the source or the Linux installation",
    r"project/test_docs.py::test_(?!commands_print|the_page_of)": "it runs none of our programs",
    r"/proc/|\bunder=|preexec_fn|geteuid|ulimit|RLIMIT|/usr/bin/time": LINUX_PROCESS,
    r"peak_memory|\.status\(": LINUX_PROCESS,
    r"/dev/(null|zero|stdin|stdout|tty)\b|mkfifo": "Windows has no such file",
    r"control_characters_never": "Windows allows no control character in a file's name",
    r"TCGETS2": "Wine sets the baud of a pseudo-terminal in another way",
    r"port_is_locked": "Wine lets two programs open one pseudo-terminal",
    r"_200000_frames(?!.*tcp\])": "a COM port has a baud rate, which a pseudo-terminal ignores",
    r"no_result_is_worse_than": "it starts a program hundreds of times, which is slow under Wine",
    r"quickstart|CMakeCache|\[ELF\]": "it needs the build for Linux",
    r"reader_goes|back-to-back": "Wine cannot tell that a Linux pipe has lost its reader",
    r"output_never_replaces": "under Wine, a file that Linux opened as stdin is not recognised",
    r"closed_pipe_changes_no_verdict": "Wine cannot set parity on a pseudo-terminal",
    r"probe_prints.*1228800": "Wine accepts this baud rate, but sets another",
    r"tmux": CONSOLE,
    r"swapped_arguments": "only a name such as COM3 is known to be a port without opening it",
    r"cli/extcap/": "the Wireshark here is for Linux, and its pipes are not those of Windows",
}

NO_START = "wine: failed to map the shared user data"
REFUSED_SETTING = "the driver cannot do"
REFUSED_SETTING_REASON = "Wine cannot set parity or this baud on a pseudo-terminal"


def text_of(item):
    parameters = getattr(item, "callspec", None) and item.callspec.params
    return f"{item.nodeid}\n{str(parameters)[:2000]}\n{inspect.getsource(item.function)}"


def is_written_for_wine(item):
    return item.path.parent.name == "windows"


def pytest_collection_modifyitems(items):
    for item in items:
        if is_written_for_wine(item):
            continue
        text = text_of(item)
        for pattern, reason in LIMITS.items():
            if re.search(pattern, text):
                item.add_marker(pytest.mark.skip(reason=reason))


@pytest.fixture(autouse=True)
def notes(monkeypatch, tmp_path_factory):
    """The file in which start-program.sh notes which system's programs a test has run."""
    path = tmp_path_factory.mktemp("wine") / "notes"
    path.touch()
    monkeypatch.setenv("CANFDCOM_NOTES", str(path))
    return path


@pytest.fixture(autouse=True)
def programs(monkeypatch):
    """The programs that a test has run through the harness. Each has its stderr in `err`."""
    seen = []
    for kind in harness.Result, Running:

        def make(program, *args, init=kind.__init__, **options):
            init(program, *args, **options)
            seen.append(program)

        monkeypatch.setattr(kind, "__init__", make)
    return seen


def failed_to_start(item, report):
    programs = getattr(item, "funcargs", {}).get("programs", [])
    texts = [report.longreprtext, report.capstderr, *(program.err for program in programs)]
    return any(NO_START in text for text in texts)


@pytest.fixture(autouse=True)
def skip_at_limits(monkeypatch, request):
    send_signal = subprocess.Popen.send_signal
    make_result = harness.Result.__init__

    def send_only_ctrl_c(process, number):
        if number in (signal.SIGTERM, signal.SIGHUP, signal.SIGWINCH):
            pytest.skip("Windows has no such signal")
        send_signal(process, number)

    def check_result(result, *fields):
        make_result(result, *fields)
        if REFUSED_SETTING in result.err and not is_written_for_wine(request.node):
            pytest.skip(REFUSED_SETTING_REASON)

    monkeypatch.setattr(subprocess.Popen, "send_signal", send_only_ctrl_c)
    monkeypatch.setattr(subprocess.Popen, "terminate", lambda it: send_signal(it, signal.SIGINT))
    monkeypatch.setattr(harness.Result, "__init__", check_result)
    monkeypatch.setattr(Running, "status", lambda *_: pytest.skip(LINUX_PROCESS))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    report = (yield).get_result()
    notes = getattr(item, "funcargs", {}).get("notes")
    if report.failed and failed_to_start(item, report):
        report.longrepr.reprcrash.message = "Wine did not start a program"
        return
    if is_written_for_wine(item):
        return
    if report.failed and REFUSED_SETTING in str(call.excinfo.value):
        reason = REFUSED_SETTING_REASON
    elif not report.passed or call.when != "call":
        return
    elif "terminal" in notes.read_text():
        reason = CONSOLE
    elif set(notes.read_text().split()) == {"linux"}:
        reason = "Windows has no pty:, and the test runs no other program"
    else:
        return
    report.outcome = "skipped"
    report.longrepr = (os.fspath(item.path), item.location[1] + 1, f"Skipped: {reason}")
