#include "codec/mode_encoder.hpp"

#include <utility>

#include "base/format.hpp"

namespace canfdcom {

void ModeEncoder::refuse(std::uint64_t tag, Message reason, FaultKind kind) {
    sink_.on_refusal({kind, tag, std::move(reason)});
}

void ModeEncoder::refuse_fd(std::uint64_t tag) {
    const Mode* other = conversion_.dialect.has_fd() ? conversion_.mode->fd_counterpart : nullptr;
    refuse(tag, fmt::format("{} cannot carry a CAN FD frame{}", conversion_.mode->name,
                            other != nullptr ? "; " + other->name + " can" : ""));
}

bool ModeEncoder::require_data_frame(const Frame& frame, std::uint64_t tag) {
    if (frame.remote) {
        refuse(tag, fmt::format("{} cannot carry a remote frame", conversion_.mode->name));
    }
    return !frame.remote;
}

bool ModeEncoder::require_configured_type(const Frame& frame, std::uint64_t tag, bool exact) {
    const bool fd_fits = exact ? frame.fd == conversion_.fd && frame.brs == conversion_.brs
                               : conversion_.fd || !frame.fd;
    if (fd_fits && frame.extended == conversion_.extended) return true;
    refuse(tag, {fmt::format("the frame is {}, but the converter is set to {}",
                             describe_type(frame), describe_type(conversion_.configured_frame())),
                 {"see-frame-type"}});
    return false;
}

}  // namespace canfdcom
