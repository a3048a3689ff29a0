#include "io/posix/signal_pipe.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>

namespace canfdcom {

void SignalPipe::open() {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) throw_system_error("signals", "cannot make a pipe");
    for (const int end : ends) ::fcntl(end, F_SETFL, O_NONBLOCK);
    output_ = Descriptor(ends[0]);
    input_ = Descriptor(ends[1]);
}

void SignalPipe::notify() const {
    const int saved = errno;
    [[maybe_unused]] const ssize_t written = ::write(input_.get(), "", 1);
    errno = saved;
}

bool SignalPipe::take() const {
    std::array<char, 64> bytes{};
    bool any = false;
    while (::read(output_.get(), bytes.data(), bytes.size()) > 0) any = true;
    return any;
}

}  // namespace canfdcom
