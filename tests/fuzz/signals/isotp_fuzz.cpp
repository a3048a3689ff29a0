// One byte chooses the requests. Each nine bytes after it are an ECU's frame: its ID, length and
// delay, and its data.

#include "isotp/exchange.hpp"
#include "require.hpp"

namespace canfdcom::isotp {
namespace {

class Checker final : public Exchange::Listener {
    void on_reply(Address /*from*/, ByteView data) override {
        require(!data.empty() && data.size() <= longest_message, "a reply has a valid length");
    }
    void on_failure(const std::string& reason) override {
        require(!reason.empty(), "a failure has a reason");
    }
};

void send_what_is_due(Exchange& exchange, Instant now) {
    while (const auto frame = exchange.take_frame(now)) {
        require(frame->length == 8 && frame->id <= max_standard_id, "a frame is valid and padded");
        exchange.on_sent(now);
    }
    require(!is_due(exchange.deadline(), now), "nothing stays due");
}

}  // namespace
}  // namespace canfdcom::isotp

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    using namespace canfdcom::isotp;
    if (size == 0) return 0;
    Checker checker;
    Exchange exchange(
        {.requests = {{{0x7E0, false}, Bytes(data[0] + 1U)}, parse_request("7DF#0902")},
         .reply_ids = parse_id_list("7E8-7EB")},
        checker);
    Instant now{1h};
    exchange.start();
    for (ByteView rest{data + 1, size - 1}; rest.size() >= 9; rest = rest.subspan(9)) {
        send_what_is_due(exchange, now += (rest[0] >> 5) * 150ms);
        Frame frame{.id = 0x7E8U + (rest[0] & 3)};
        frame.set_payload(rest.subspan(1, 8 - (rest[0] >> 2 & 7)));
        exchange.on_frame(frame, now);
    }
    send_what_is_due(exchange, now);
    while (const Deadline next = exchange.deadline()) send_what_is_due(exchange, *next);
    require(exchange.is_over(), "an exchange ends once the ECUs are silent");
    return 0;
}
