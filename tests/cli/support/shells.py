"""Real shells on a terminal, which find the completions as they do in any installed prefix."""

import os
import re
import select
import subprocess

from harness import PATIENCE

# Ctrl-T reports the line as it stands and starts a new one. Candidates are listed without asking.
SETUP = {
    "bash": r"""
        . /usr/share/bash-completion/bash_completion
        bind 'set show-all-if-ambiguous on'
        bind 'set completion-query-items -1'
        bind 'set page-completions off'
        bind -x '"\C-t": printf "\n<<%s>>\n" "$READLINE_LINE"; READLINE_LINE='
        PS1='ready> '
    """,
    "zsh": r"""
        fpath+=($XDG_DATA_DIRS/zsh/site-functions)
        autoload compinit; compinit -u -D
        unsetopt list_ambiguous
        LISTMAX=1000
        report() { printf '\n<<%s>>\n' $BUFFER; BUFFER=; zle send-break }
        zle -N report; bindkey -e; bindkey '^T' report
        PS1='ready> '
    """,
    "fish": r"""
        set -g fish_autosuggestion_enabled 0
        bind \ct 'printf "\n<<%s>>\n" (commandline); commandline ""'
        function fish_prompt; echo -n 'ready> '; end
    """,
}
COMMANDS = {
    "bash": ["bash", "--rcfile", ".zshrc", "-i"],
    "zsh": ["zsh", "--no-globalrcs", "-i"],
    "fish": ["fish", "-i", "-C", "source .zshrc"],
}


class Shell:
    def __init__(self, name, prefix, home):
        self.name = name
        (home / ".zshrc").write_text(SETUP[name])  # the one name that zsh insists on
        # Or fish would start reading every man page of the system.
        (home / ".local/share/fish/generated_completions").mkdir(parents=True)
        self.terminal, near = os.openpty()
        self.options = {
            "cwd": home,
            "env": {
                "PATH": f"{prefix}/bin:{os.defpath}",
                "XDG_DATA_DIRS": f"{prefix}/share",
                "HOME": home,
                "TERM": "xterm",
                "LANG": "C.UTF-8",
            },
        }
        subprocess.run(["stty", "rows", "200", "cols", "200"], stdin=near, check=True)
        self.process = subprocess.Popen(
            ["setsid", "--ctty", *COMMANDS[name]],
            stdin=near,
            stdout=near,
            stderr=near,
            **self.options,
        )
        os.close(near)
        self.read_until("ready> ")

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)

    def read_until(self, pattern):
        data = b""
        while not (match := re.search(pattern, data.decode(errors="replace"))):
            assert select.select([self.terminal], [], [], PATIENCE)[0], data
            data += os.read(self.terminal, 65536)
        return match

    def press_tab(self, line):
        """Returns the match of the line as it then is, in all that the shell showed."""
        os.write(self.terminal, f"{line}\t\x14".encode())
        return self.read_until(r"(?s)<<(.*)>>")

    def completed(self, line):
        return self.press_tab(line)[1]

    def offered(self, line):
        """The words that the shell lists."""
        if self.name == "fish":  # whose pager shows only a part
            arguments = ["fish", "-c", "complete --do-complete $argv[1]", line]
            text = subprocess.check_output(arguments, text=True, timeout=PATIENCE, **self.options)
            return {row.split("\t")[0] for row in text.splitlines()}
        screen = re.sub(r"\x1b\[[\d;?]*[A-Za-z]", " ", self.press_tab(line).string)
        return set(re.sub(r" -- .*", "", screen).split())  # less zsh's descriptions
