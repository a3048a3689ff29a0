#pragma once

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <utility>

#include "base/link.hpp"

namespace canfdcom {

/// A device that says the fuzzer's bytes: a byte of delay and length, that many bytes, and so on.
class FuzzedLink final : public Link {
public:
    explicit FuzzedLink(FuzzedDataProvider& input) : input_(input) {}

    std::vector<Bytes> writes;
    Bytes said;

    std::string name() const override { return "port"; }
    Instant now() const override { return now_; }
    void set_serial_line(const SerialLine& /*line*/) override {}
    void write(ByteView bytes) override { writes.emplace_back(bytes.begin(), bytes.end()); }

    Bytes read(Duration timeout) override {
        if (coming_.empty() && input_.remaining_bytes() > 0) {
            const Byte shape = input_.ConsumeBytes<Byte>(1).front();
            constexpr std::array<Duration, 8> delays = {0ms, 1ms, 10ms, 50ms, 250ms, 600ms, 1s, 5s};
            due_ = now_ + delays[shape >> 5];
            coming_ = input_.ConsumeBytes<Byte>(shape % 32 + 1);
        }
        if (coming_.empty() || due_ > now_ + timeout) {
            now_ += timeout;
            return {};
        }
        now_ = std::max(now_, due_);
        append(said, coming_);
        return std::exchange(coming_, {});
    }

private:
    FuzzedDataProvider& input_;
    Instant now_{};
    Instant due_{};
    Bytes coming_;
};

}  // namespace canfdcom
