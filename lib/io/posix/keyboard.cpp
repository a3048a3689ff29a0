#include "io/keyboard.hpp"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <array>

#include "io/posix/descriptor.hpp"

namespace canfdcom {
namespace {

class TerminalKeyboard final : public Keyboard {
public:
    TerminalKeyboard(Descriptor terminal, const termios& before)
        : terminal_(std::move(terminal)), before_(before) {
        termios mode = before;
        mode.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
        mode.c_cc[VMIN] = 1;
        mode.c_cc[VTIME] = 0;
        // A suspended bridge would lose frames, and leave the shell a terminal without echo.
        mode.c_cc[VSUSP] = _POSIX_VDISABLE;
        ::tcsetattr(terminal_.get(), TCSANOW, &mode);
    }
    TerminalKeyboard(const TerminalKeyboard&) = delete;
    TerminalKeyboard& operator=(const TerminalKeyboard&) = delete;
    ~TerminalKeyboard() override { ::tcsetattr(terminal_.get(), TCSANOW, &before_); }

    Watch watch() const override { return {&terminal_, is_open_}; }

    std::string read() override {
        std::array<Byte, 1024> keys{};
        const Transfer transfer = terminal_.read(keys);
        is_open_ = !transfer.end;
        return std::string(as_text({keys.data(), transfer.size}));
    }

private:
    Descriptor terminal_;
    termios before_;
    bool is_open_ = true;
};

}  // namespace

std::unique_ptr<Keyboard> Keyboard::open() {
    // Stdin may be a pipe of data. After su, though, the terminal cannot be opened again.
    const char* const path = ::ttyname(STDOUT_FILENO);
    Descriptor terminal(path != nullptr ? ::open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK) : -1);
    if (!terminal) terminal = Descriptor(::dup(STDIN_FILENO));
    const pid_t foreground = ::tcgetpgrp(terminal.get());
    termios mode{};
    if (::tcgetattr(terminal.get(), &mode) != 0 || (foreground > 0 && foreground != ::getpgrp()))
        return nullptr;
    return std::make_unique<TerminalKeyboard>(std::move(terminal), mode);
}

}  // namespace canfdcom
