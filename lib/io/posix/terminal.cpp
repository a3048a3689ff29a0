#include "io/terminal.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "io/posix/signal_pipe.hpp"

namespace canfdcom {
namespace {

SignalPipe resize_pipe;

}  // namespace

bool is_terminal(StandardStream stream) {
    return ::isatty(static_cast<int>(stream)) == 1;
}

bool understands_escapes(StandardStream stream) {
    return is_terminal(stream);
}

std::optional<TerminalSize> terminal_size(StandardStream stream) {
    winsize size{};
    if (::ioctl(static_cast<int>(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0 ||
        size.ws_row == 0) {
        return std::nullopt;
    }
    return TerminalSize{.columns = size.ws_col, .rows = size.ws_row};
}

Watch watch_for_resize() {
    if (!resize_pipe.output()) {
        resize_pipe.open();
        struct sigaction action{};
        action.sa_handler = [](int /*number*/) { resize_pipe.notify(); };
        action.sa_flags = SA_RESTART;
        ::sigaction(SIGWINCH, &action, nullptr);
    }
    return {&resize_pipe.output(), true};
}

bool take_resize() {
    return resize_pipe.take();
}

void write_stderr(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

void prepare_standard_streams() {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        // A file that we open must not take the number of a closed stream. Read-only, so that
        // writing to a closed stdout still fails.
        if (::fcntl(number, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
    }
}

}  // namespace canfdcom
