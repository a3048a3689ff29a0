#pragma once

#include <algorithm>

#include "base/link.hpp"
#include "io/wait.hpp"

namespace canfdcom {

/// Lets an exchange end after Ctrl-C, so that the device's state is known and it can still be told
/// to leave command mode. Its user throws Interrupted later. A second Ctrl-C acts at once.
class StopDeferringLink final : public Link {
public:
    explicit StopDeferringLink(Link& link) : link_(link) {}

    bool is_stopped() const { return is_stopped_; }

    void throw_if_stopped() const {
        if (is_stopped_) throw Interrupted();
    }

    Bytes read(Duration timeout) override {
        constexpr Duration longest_after_stop = 2s;
        try {
            if (!is_stopped_) return link_.read(timeout);
        } catch (const Interrupted&) {
            forget_stop_request();
            is_stopped_ = true;
        }
        return link_.read(std::min(timeout, longest_after_stop));
    }

    std::string name() const override { return link_.name(); }
    void write(ByteView bytes) override { link_.write(bytes); }
    Instant now() const override { return link_.now(); }
    void set_serial_line(const SerialLine& line) override { link_.set_serial_line(line); }

private:
    Link& link_;
    bool is_stopped_ = false;
};

}  // namespace canfdcom
