#include "provision/packet_exchange.hpp"

#include "codec/modes.hpp"
#include "provision/listening.hpp"

namespace canfdcom {
namespace {

class AnswerFinder final : public FrameSink {
public:
    explicit AnswerFinder(const PacketExchange::IsAnswer& is_answer) : is_answer_(is_answer) {}

    void on_frame(const Frame& /*frame*/, const Record& /*record*/) override {}
    void on_damage(const Damage& /*damage*/) override {}

    void on_packet(const Record& record) override {
        if (!answer && is_answer_(record.bytes))
            answer.emplace(record.bytes.begin(), record.bytes.end());
    }

    std::optional<Bytes> answer;

private:
    const PacketExchange::IsAnswer& is_answer_;
};

}  // namespace

std::optional<Bytes> PacketExchange::ask(ByteView request, const IsAnswer& is_answer, int tries) {
    AnswerFinder finder(is_answer);
    const auto decoder = make_decoder(conversion_, Flow::from_can, finder);
    for (; tries > 0 && !finder.answer; --tries) {
        listen_for(link_, 10ms);  // What came before answers nothing.
        link_.write(request);
        const Instant deadline = link_.now() + patience_;
        while (!finder.answer) {
            const Bytes bytes = read_before(link_, deadline);
            if (bytes.empty()) break;
            decoder->feed(bytes);
        }
        decoder->pause(Pause::end);
    }
    return finder.answer;
}

}  // namespace canfdcom
