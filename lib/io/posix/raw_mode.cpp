#include "io/posix/raw_mode.hpp"

#include <termios.h>

#include "io/posix/descriptor.hpp"

namespace canfdcom {

void make_raw(int terminal, const std::string& name) {
    termios mode{};
    if (::tcgetattr(terminal, &mode) != 0) throw_system_error(name, "cannot read its settings");
    ::cfmakeraw(&mode);
    mode.c_iflag &= ~(IXOFF | IXANY);
    mode.c_cflag |= CLOCAL | CREAD;
    if (::tcsetattr(terminal, TCSANOW, &mode) != 0) throw_system_error(name, "cannot set up");
}

}  // namespace canfdcom
