#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "base/link.hpp"

namespace canfdcom {

/// A link on a clock that only waiting moves.
class FakeLink : public Link {
public:
    std::function<void(ByteView)> on_write = [](ByteView) {};
    SerialLine line;
    std::vector<std::string> writes;
    std::vector<Duration> write_times;

    void answer(Duration delay, ByteView bytes) {
        if (!bytes.empty()) due_.emplace(now_ + delay, Bytes(bytes.begin(), bytes.end()));
    }
    void answer(Duration delay, std::string_view text) { answer(delay, as_bytes(text)); }

    std::string name() const override { return "port"; }
    Instant now() const override { return now_; }
    void set_serial_line(const SerialLine& wanted) override { line = wanted; }

    void write(ByteView bytes) override {
        writes.emplace_back(as_text(bytes));
        write_times.push_back(now_.time_since_epoch());
        on_write(bytes);
    }

    Bytes read(Duration timeout) override {
        if (due_.empty() || due_.begin()->first > now_ + timeout) {
            now_ += timeout;
            return {};
        }
        auto next = due_.extract(due_.begin());
        now_ = std::max(now_, next.key());
        return std::move(next.mapped());
    }

private:
    Instant now_{};
    std::multimap<Instant, Bytes> due_;
};

}  // namespace canfdcom
