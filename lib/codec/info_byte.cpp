#include "codec/info_byte.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {

std::string explain_info_byte(Byte info, Dialect dialect) {
    Frame frame;
    read_info_byte(info, dialect, frame);
    const bool self_receive = dialect.has_self_receive() && (info & info_bit::self_receive) != 0;
    return fmt::format(
        "info {:08b}: {}, {}{}{}{}, DLC {} = {}", info, frame.extended ? "extended" : "standard",
        frame.remote ? "remote" : "data", frame.fd ? ", FD" : "", frame.brs ? ", BRS" : "",
        self_receive ? ", self-receive" : "", info & info_bit::dlc, count_of(frame.length, "byte"));
}

}  // namespace canfdcom
