// A port given by its path: a serial device, or a pseudo-terminal that another program made.

#include <fcntl.h>
#include <grp.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>

#include "base/format.hpp"
#include "io/line_errors.hpp"
#include "io/ports/port_kinds.hpp"
#include "io/posix/extras.hpp"
#include "io/posix/terminal_mode.hpp"

namespace canfdcom {
namespace {

std::string advice_on_permission(const std::string& path) {
    struct stat status{};
    if (::stat(path.c_str(), &status) != 0) return "check the permissions of its folder";
    const group* owner = ::getgrgid(status.st_gid);
    if (owner == nullptr || status.st_gid == 0 || (status.st_mode & S_IRGRP) == 0) {
        return "only its owner may use it, so ask for it to be given to a group such as dialout";
    }
    return fmt::format("join the group {0} with 'sudo usermod -aG {0} $USER', then log in again",
                       owner->gr_name);
}

[[noreturn]] void throw_in_use(const std::string& path) {
    throw IoError(
        fmt::format("{0}: in use by another program; 'fuser -v {0}' shows which one", path));
}

Descriptor open_terminal(const std::string& path) {
    Descriptor terminal(::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK));
    if (terminal) {
        if (::isatty(terminal.get()) == 1) return terminal;
        throw_not_serial(path);
    }
    switch (errno) {
        case ENOENT:
            throw IoError(fmt::format("{}: no such port; {}", path, advice_on_missing_port()));
        case EACCES:
            throw IoError(
                fmt::format("{}: permission denied; {}", path, advice_on_permission(path)));
        case EBUSY: throw_in_use(path);
        default: throw_system_error(path, "cannot open");
    }
}

class DevicePort final : public Port {
public:
    DevicePort(const std::string& path, const SerialLine& line) : Port(path), line_(line) {
        open();
    }
    DevicePort(const DevicePort&) = delete;
    DevicePort& operator=(const DevicePort&) = delete;
    ~DevicePort() override { close(); }

    std::size_t read(std::span<Byte> buffer) override {
        const std::size_t size = Port::read(buffer);
        const bool marked = is_uart_ && line_.parity != Parity::none;
        return marked ? marks_.unmark(buffer.first(size)) : size;
    }

    bool take_line_error() override { return marks_.take_error(); }

    void attend() override {
        if (connected()) return;
        try {
            open();
        } catch (const IoError&) {
            hang_up();
        }
    }

    Medium medium() const override { return is_uart_ ? Medium::uart : Medium::pseudo_terminal; }

    void set_serial_line(const SerialLine& line) override {
        if (connected()) apply(line);
        line_ = line;
    }

    void drain() override {
        if (!is_uart_) return;
        while (::tcdrain(terminal_.get()) != 0) {
            if (errno != EINTR) throw_system_error(name(), "cannot write");
        }
    }

    bool has_unsent_bytes() override {
        int count = 0;
        return is_uart_ && ::ioctl(terminal_.get(), TIOCOUTQ, &count) == 0 && count > 0;
    }

private:
    void open() {
        // Lock before touching any setting, or we would disturb the line of whoever has it.
        terminal_ = open_terminal(name());
        const int terminal = terminal_.get();
        if (::flock(terminal, LOCK_EX | LOCK_NB) != 0) throw_in_use(name());
        std::error_code ignored;
        is_uart_ = !is_pseudo_terminal_path(std::filesystem::canonical(name(), ignored).native());
        make_raw(terminal, name());
        apply(line_);
        if (is_uart_) {
            ask_for_low_latency(terminal);
            // Keeps out programs that ignore locks. A pseudo-terminal would stay so after a crash.
            ::ioctl(terminal, TIOCEXCL);
            ::tcflush(terminal, TCIFLUSH);
        }
        connect(terminal_);
    }

    void apply(const SerialLine& line) {
        if (is_uart_) {
            set_up_uart(terminal_.get(), line, name());
        } else {
            set_terminal_baud(terminal_.get(), line.baud, name());
        }
    }

    void close() {
        if (is_uart_ && connected()) {
            prepare_to_close(terminal_.get());
            ::ioctl(terminal_.get(), TIOCNXCL);
        }
        is_uart_ = false;
        marks_ = {};
        terminal_ = Descriptor();
    }

    void hang_up() override {
        close();
        try_again_in(retry_interval);
    }

    SerialLine line_;
    Descriptor terminal_;
    bool is_uart_ = false;
    LineErrorMarks marks_;
};

}  // namespace

std::unique_ptr<Port> open_device_port(const std::string& path, const SerialLine& line) {
    return std::make_unique<DevicePort>(path, line);
}

bool is_terminal_device(const std::string& path) {
    const auto device_at = [](const char* node) {
        struct stat status{};
        const bool found = ::stat(node, &status) == 0 && S_ISCHR(status.st_mode);
        return found ? std::optional{status.st_rdev} : std::nullopt;
    };
    // Of the devices that pass characters, people give only these in place of a file.
    constexpr std::array others = {"/dev/null", "/dev/zero", "/dev/full", "/dev/random",
                                   "/dev/urandom"};
    const auto device = device_at(path.c_str());
    return device && !std::ranges::contains(others, device, device_at);
}

}  // namespace canfdcom
