#include "io/posix/descriptor.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/format.hpp"

namespace canfdcom {

Descriptor::~Descriptor() {
    if (number_ >= 0) ::close(number_);
}

void throw_system_error(std::string_view object, std::string_view action) {
    throw IoError(fmt::format("{}: {}: {}", object, action, std::strerror(errno)));
}

}  // namespace canfdcom
