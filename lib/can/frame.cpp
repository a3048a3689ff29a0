#include "can/frame.hpp"

#include "base/format.hpp"

namespace canfdcom {

std::string format_id(std::uint32_t id, bool extended) {
    return fmt::format("{:0{}X}", id, extended ? 8 : 3);
}

std::string describe_type(const Frame& frame) {
    return fmt::format("{} {}{}", frame.extended ? "extended" : "standard",
                       frame.fd ? "FD" : "classic", frame.brs ? " with BRS" : "");
}

}  // namespace canfdcom
