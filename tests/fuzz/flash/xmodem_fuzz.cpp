// Whatever a device answers, and whenever, the sender ends and keeps to the protocol.

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <utility>

#include "flash/sender.hpp"
#include "require.hpp"

namespace canfdcom::flash {
namespace {

/// Answers with the fuzzer's bytes after the fuzzer's delays, and checks what it is sent.
class Device final : public Link {
public:
    Device(FuzzedDataProvider& input, Protocol protocol)
        : input_(input), next_number_(protocol == Protocol::ymodem ? 0 : 1) {}

    std::string name() const override { return "port"; }
    Instant now() const override { return now_; }
    void set_serial_line(const SerialLine& /*line*/) override {}

    Bytes read(Duration timeout) override {
        if (input_.remaining_bytes() > 0 && coming_.empty()) {
            const auto shape = input_.ConsumeBytes<Byte>(1).front();
            // Four bits of delay, from none to 33 s, and four of length.
            due_ = now_ + 1ms * ((1 << (shape >> 4)) - 1);
            coming_ = input_.ConsumeBytes<Byte>(shape % 16 + 1);
        }
        if (coming_.empty() || due_ > now_ + timeout) {
            now_ += timeout;
            return {};
        }
        now_ = std::max(now_, due_);
        for (const Byte byte : coming_) {
            asked_ |= byte == control::crc_request || byte == control::nak;
            acknowledged_ |= byte == control::ack;
        }
        return std::exchange(coming_, {});
    }

    void write(ByteView bytes) override {
        require(asked_, "nothing is sent before a request");
        require(!cancelled_, "nothing follows our cancel");
        cancelled_ = bytes[0] == control::cancel;
        if (!cancelled_ && !std::ranges::equal(bytes, last_)) {
            require(last_.empty() || acknowledged_, "only an ACK lets the sender move on");
            if (bytes[0] == control::end_of_file) {
                ended_ = true;
            } else if (!ended_) {
                store(bytes);
            }
            last_.assign(bytes.begin(), bytes.end());
            acknowledged_ = false;
        }
    }

    bool holds(ByteView image) const {
        return ended_ && acknowledged_ && as_text(stored_).starts_with(as_text(image)) &&
               stored_.size() < image.size() + short_block_size;
    }

private:
    void store(ByteView block) {
        require(block[1] == next_number_++, "blocks come in order");
        if (block[1] == 0) return;
        const bool is_short = block[0] == control::short_block;
        append(stored_, block.subspan(3, is_short ? short_block_size : long_block_size));
    }

    FuzzedDataProvider& input_;
    Instant now_{};
    Instant due_{};
    Bytes coming_;
    Bytes last_;
    Bytes stored_;
    unsigned next_number_;
    bool asked_ = false;
    bool acknowledged_ = false;  // since the last new block
    bool ended_ = false;
    bool cancelled_ = false;
};

void transfer(FuzzedDataProvider& input) {
    const auto protocol = static_cast<Protocol>(input.ConsumeIntegralInRange(0, 2));
    Bytes image(input.ConsumeIntegralInRange<std::size_t>(0, 255) * 9 + 1);
    for (std::size_t i = 0; i < image.size(); ++i) image[i] = static_cast<Byte>(i % 251);

    Device device(input, protocol);
    Sender sender(device, {.protocol = protocol, .retries = 2});
    try {
        sender.await_request(60s);
        sender.send("fw.bin", image, [](std::size_t) {});
        require(device.holds(image), "success means that the whole image was acknowledged");
        sender.close();
    } catch (const IoError&) {
        require(sender.acknowledged() <= image.size(), "progress stays within the image");
    }
}

}  // namespace
}  // namespace canfdcom::flash

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    FuzzedDataProvider input(data, size);
    canfdcom::flash::transfer(input);
    return 0;
}
