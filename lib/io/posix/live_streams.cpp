#include "io/live_streams.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>

#include "base/format.hpp"
#include "base/output.hpp"
#include "io/posix/extras.hpp"

namespace canfdcom {

struct LiveInput::System {
    Waitable input{STDIN_FILENO};
};

LiveInput::LiveInput() : system_(std::make_unique<System>()) {
    // Otherwise a key pressed in the shell would suspend a background job, and the bus with it.
    std::signal(SIGTTIN, SIG_IGN);
}

LiveInput::~LiveInput() = default;

bool LiveInput::is_regular_file() const {
    return canfdcom::is_regular_file(STDIN_FILENO);
}

Watch LiveInput::watch() const {
    return {&system_->input, state_ == State::open};
}

std::size_t LiveInput::read(std::span<Byte> buffer) {
    const ssize_t size = ::read(STDIN_FILENO, buffer.data(), buffer.size());
    if (size > 0) return size;
    if (size == 0 || errno == EBADF) {  // nohup leaves it unreadable
        state_ = State::ended;
    } else if (errno == EIO && ::isatty(STDIN_FILENO) == 1) {
        state_ = State::in_background;
    } else if (errno != EAGAIN && errno != EINTR) {
        throw_system_error("stdin", "cannot read");
    }
    return 0;
}

struct LiveOutput::System {
    explicit System(const std::string& path)
        : name(path == "-" ? "stdout" : path),
          file(path == "-" ? Descriptor(::dup(STDOUT_FILENO)) : create_file(path)) {
        // Other processes share the flags of stdout, so those stay as they are.
        if (Descriptor own = reopen_without_blocking(file.get())) {
            file = std::move(own);
            may_block = false;
        }
    }

    std::string name;
    Descriptor file;
    bool is_file = is_regular_file(file.get());
    bool may_block = !is_file;
    Watch reader_gone = watch_for_lost_reader(file);
};

LiveOutput::LiveOutput(const std::string& path) : system_(std::make_unique<System>(path)) {}

LiveOutput::~LiveOutput() = default;

std::size_t LiveOutput::largest_write() const {
    return system_->is_file ? Output::block_size : PIPE_BUF;
}

std::size_t LiveOutput::write(ByteView bytes) {
    if (system_->may_block) {
        if (!glance_at(room()).writable) return 0;
        bytes = bytes.first(std::min(bytes.size(), largest_write()));
    }
    const ssize_t size = ::write(system_->file.get(), bytes.data(), bytes.size());
    if (size >= 0) return size;
    if (errno == EAGAIN || errno == EINTR) return 0;
    if (errno == EPIPE) throw OutputClosed{};
    throw WriteError(fmt::format("{}: cannot write: {}", system_->name, std::strerror(errno)));
}

Watch LiveOutput::room() const {
    return {.source = &system_->file, .write = true};
}

Watch LiveOutput::reader_gone() const {
    return system_->reader_gone;
}

}  // namespace canfdcom
