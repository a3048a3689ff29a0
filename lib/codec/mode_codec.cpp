#include "codec/mode_codec.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom {

void ModeEncoder::refuse(std::uint64_t tag, std::string reason, FaultKind kind) {
    sink_.on_refusal({kind, tag, std::move(reason)});
}

void ModeEncoder::refuse_fd(std::uint64_t tag) {
    std::string_view advice;
    if (conversion_.dialect.has_fd() && conversion_.mode == Mode::fixed13) {
        advice = "; fixed69 can";
    }
    refuse(tag, fmt::format("{} cannot carry a CAN FD frame{}", name_of(conversion_.mode), advice));
}

bool ModeEncoder::require_data_frame(const Frame& frame, std::uint64_t tag) {
    if (frame.remote) {
        refuse(tag, fmt::format("{} cannot carry a remote frame", name_of(conversion_.mode)));
    }
    return !frame.remote;
}

bool ModeEncoder::require_configured_type(const Frame& frame, std::uint64_t tag, bool exact) {
    const bool fd_fits = exact ? frame.fd == conversion_.fd && frame.brs == conversion_.brs
                               : conversion_.fd || !frame.fd;
    if (fd_fits && frame.extended == conversion_.extended) return true;
    refuse(tag, fmt::format("the frame is {}, but the converter is set to {}; see --extended, --fd "
                            "and --brs",
                            describe_type(frame), describe_type(conversion_.configured_frame())));
    return false;
}

void FieldList::add(std::size_t size, std::string label) {
    size = std::min(size, rest_.size());
    if (size == 0) return;
    fields_.push_back({start_, size, std::move(label)});
    start_ += size;
    rest_ = rest_.subspan(size);
}

void FieldList::add_id(std::size_t size, std::uint32_t (*load)(ByteView), bool extended) {
    if (rest_.size() < size) {
        add(size, "ID, cut short");
        return;
    }
    add(size, "ID " + format_id(load(rest_.first(size)), extended));
}

void FieldList::add_padded_data(std::size_t length) {
    const std::size_t used = std::min(length, max_classic_length);
    add(used, "data");
    add(max_classic_length - used, "padding");
}

void FieldList::add_expected(std::string_view name, Byte expected) {
    if (rest_.empty()) return;
    add(1, fmt::format("{}: expected {:02X}, found {:02X}", name, expected, rest_[0]));
}

}  // namespace canfdcom
