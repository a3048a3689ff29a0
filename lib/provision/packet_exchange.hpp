#pragma once

#include <functional>
#include <optional>

#include "base/link.hpp"
#include "codec/conversion.hpp"

namespace canfdcom {

/// Requests and their answers, for a device whose packets share the line with its frames.
class PacketExchange {
public:
    using IsAnswer = std::function<bool(ByteView packet)>;

    /// `conversion`'s decoder finds the packets. The link must outlive us.
    PacketExchange(Link& link, const Conversion& conversion, Duration patience)
        : link_(link), conversion_(conversion), patience_(patience) {}

    /// Sends `request` up to `tries` times. Nothing if no answer comes.
    std::optional<Bytes> ask(ByteView request, const IsAnswer& is_answer, int tries);

    std::string name() const { return link_.name(); }

private:
    Link& link_;
    Conversion conversion_;
    Duration patience_;
};

}  // namespace canfdcom
