#include "isotp/exchange.hpp"

#include <doctest/doctest.h>

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"

using namespace canfdcom;
using namespace canfdcom::isotp;

namespace {

using Lines = std::vector<std::string>;

std::string counting(std::size_t size) {
    std::string hex;
    for (std::size_t i = 0; i < size; ++i) hex += fmt::format("{:02X}", (i + i / 256) % 256);
    return hex;
}

/// A message as the standard cuts it into frames.
Lines frames_of(const std::string& id, const std::string& hex, bool is_padded) {
    const std::size_t size = hex.size() / 2;
    Lines frames = {size < 8 ? fmt::format("0{}{}", size, hex)
                             : fmt::format("1{:03X}{}", size, hex.substr(0, 12))};
    for (std::size_t at = 12; size >= 8 && at < hex.size(); at += 14)
        frames.push_back(fmt::format("2{:X}{}", frames.size() % 16, hex.substr(at, 14)));
    if (is_padded) frames.back().resize(16, 'C');
    for (std::string& frame : frames) frame.insert(0, id + "#");
    return frames;
}

class Tester final : Exchange::Listener {
public:
    Tester(const Lines& requests, std::string_view reply_ids)
        : exchange(plan_of(requests, reply_ids), *this) {
        exchange.start();
    }

    /// Lets the time pass, and returns what is sent meanwhile.
    Lines wait(Duration time = 0s) {
        Lines sent;
        const Instant end = now_ + time;
        do {
            now_ = std::max(now_, std::min(end, exchange.deadline().value_or(now_)));
            while (const auto frame = exchange.take_frame(now_)) {
                sent.push_back(format_id(frame->id, frame->extended) + "#" +
                               to_hex(frame->payload(), ""));
                exchange.on_sent(now_);
            }
        } while (is_due(exchange.deadline(), end));
        now_ = end;
        return sent;
    }

    Lines receive(const Lines& frames) {
        Lines sent;
        for (const std::string& text : frames) {
            const std::size_t digits = text.find('#');
            Frame frame{.id = parse_hex_number(text.substr(0, digits)).value(),
                        .extended = digits == 8};
            frame.set_payload(parse_hex_bytes(text.substr(digits + 1)).value());
            exchange.on_frame(frame, now_);
            for (std::string& answer : wait()) sent.push_back(std::move(answer));
        }
        return sent;
    }

    Exchange exchange;
    Lines replies;
    Lines failures;

private:
    static Exchange::Plan plan_of(const Lines& requests, std::string_view reply_ids) {
        Exchange::Plan plan{.reply_ids = parse_id_list(reply_ids), .separation = 1200us};
        for (const std::string& request : requests) plan.requests.push_back(parse_request(request));
        Exchange::check(plan);
        return plan;
    }

    void on_reply(Address from, ByteView data) override {
        replies.push_back(format_id(from.id, from.extended) + "#" + to_hex(data, ""));
    }
    void on_failure(const std::string& reason) override { failures.push_back(reason); }

    Instant now_{1h};
};

}  // namespace

TEST_CASE("ISO-TP requests and replies of every kind of length arrive whole") {
    for (std::size_t size = 1; size <= longest_message; size += size < 130 ? 1 : 793) {
        const std::string data = counting(size);
        Tester tester({"7E0#" + data}, "7E8");
        Lines sent = tester.wait();
        for (std::string& frame : tester.receive({"7E8#300000"})) sent.push_back(std::move(frame));
        REQUIRE(sent == frames_of("7E0", data, true));
        REQUIRE(tester.receive(frames_of("7E8", data, size % 2 == 0)) ==
                Lines(size < 8 ? 0 : 1, "7E0#300002CCCCCCCCCC"));
        REQUIRE(tester.replies == Lines{"7E8#" + data});
        REQUIRE(tester.failures.empty());
    }
}

TEST_CASE("an ISO-TP request obeys block size, separation time and wait frames") {
    const Lines frames = frames_of("7E0", counting(41), true);
    Tester tester({"7E0#" + counting(41)}, "");
    CHECK(tester.wait(900ms) == Lines{frames[0]});
    CHECK(tester.receive({"7E9#300000", "7E8#310000"}).empty());
    CHECK(tester.wait(900ms).empty());
    CHECK(tester.receive({"7E8#30020A"}) == Lines{frames[1]});
    CHECK(tester.wait(10ms - 1us).empty());
    CHECK(tester.wait(1us) == Lines{frames[2]});
    CHECK(tester.receive({"7E8#3001F5"}).empty());
    CHECK(tester.wait(500us) == Lines{frames[3]});
    CHECK(tester.wait(500ms).empty());
    CHECK(tester.receive({"7E8#300080"}) == Lines{frames[4]});  // reserved, so 127 ms
    CHECK(tester.wait(126ms).empty());
    CHECK(tester.wait(1ms) == Lines{frames[5]});
    CHECK(tester.exchange.is_over());
    CHECK(tester.failures.empty());
}

TEST_CASE("an ISO-TP request that is refused or ignored fails, and no later one is sent") {
    for (const Lines& answer : {Lines{}, Lines{"7E8#320000"}, Lines{"7E8#330000"}, Lines{"7E8#30"},
                                Lines{"7E8#025003"}, Lines(101, "7E8#310000")}) {
        Tester tester({"7E0#" + counting(20), "7E0#1101"}, "7E8");
        CHECK(tester.wait().size() == 1);
        CHECK(tester.receive(answer).empty());
        CHECK(tester.wait(1s).empty());
        CHECK(tester.exchange.is_over());
        CHECK(tester.failures.size() == 1);
        CHECK(tester.replies.empty());
    }
}

TEST_CASE("a lost, repeated, swapped or short ISO-TP frame never gives a message") {
    const Lines whole = frames_of("7E8", counting(6 + 7 * 35), true);
    for (std::size_t damage = 0; damage < 5 * (whole.size() - 1); ++damage) {
        const auto at = static_cast<std::ptrdiff_t>(damage / 5);
        Lines frames = whole;
        const auto next = frames.begin() + at + 1;
        if (damage % 5 == 0) frames.erase(next);
        if (damage % 5 == 1)
            frames.erase(next, next + std::min<std::ptrdiff_t>(16, frames.end() - next));
        if (damage % 5 == 2) frames.insert(next, whole[at]);
        if (damage % 5 == 3) std::swap(frames[at], *next);
        if (damage % 5 == 4) next->resize(next->size() - 2);
        Tester tester({"7E0#22F190"}, "7E8");
        tester.wait();
        tester.receive(frames);
        tester.wait(1s);
        // A first frame that comes twice starts the message again.
        REQUIRE(tester.replies.size() == (damage == 2 ? 1 : 0));
        REQUIRE(tester.failures.size() == 1);
        REQUIRE(tester.exchange.is_over());
    }
}

TEST_CASE("each ECU that answers a request to all gets its own flow control") {
    Tester standard({"7DF#0902"}, "7E8-7EF");
    standard.wait();
    CHECK(standard.receive(
              {"7E8#1008000102030405", "7EA#10080A0B0C0D0E0F", "7EA#211011", "7E8#210607"}) ==
          Lines{"7E0#300002CCCCCCCCCC", "7E2#300002CCCCCCCCCC"});
    CHECK(standard.replies == Lines{"7EA#0A0B0C0D0E0F1011", "7E8#0001020304050607"});

    Tester extended({"18DB33F1#0902"}, "18DAF100-18DAF1FF");
    extended.wait();
    CHECK(extended.receive({"18DAF110#1008000102030405"}) == Lines{"18DA10F1#300002CCCCCCCCCC"});
}

TEST_CASE("response pending is no reply, and starts a wait of 5 s") {
    Tester tester({"7E0#3101", "7E0#3103"}, "7E8");
    CHECK(tester.wait().size() == 1);
    for (int i = 0; i < 3; ++i) {
        tester.receive({"7E8#037F3178"});
        CHECK(tester.wait(4999ms).empty());
    }
    CHECK(tester.receive({"7E8#027101"}) == Lines{"7E0#023103CCCCCCCCCC"});
    tester.receive({"7E8#037F3178"});
    tester.wait(5s);
    CHECK(tester.exchange.is_over());
    CHECK(tester.replies == Lines{"7E8#7101"});
    CHECK(tester.failures == Lines{"7E8 said \"response pending\", and then nothing for 5 s"});
}

TEST_CASE("an ISO-TP reply that is too long is refused, and a listener sends nothing") {
    Tester tester({"7E0#22F190"}, "7E8");
    tester.wait();
    CHECK(tester.receive({"7E8#1000000010000102"}) == Lines{"7E0#320002CCCCCCCCCC"});
    CHECK(tester.failures == Lines{"the reply from 7E8 has more than 4095 bytes"});

    Tester listener({}, "7E8");
    CHECK(listener.receive(frames_of("7E8", counting(20), true)).empty());
    CHECK(listener.replies == Lines{"7E8#" + counting(20)});
}

TEST_CASE("what cannot be an ISO-TP request is refused") {
    for (const std::string& request :
         Lines{"7E0", "7E0#", "7E0#1", "7E0#R", "7E0##100", "800#00", "7E#00", "7DF#" + counting(8),
               "7E0#" + counting(4096), "123#" + counting(8)})
        CHECK_THROWS_AS(Tester({request}, ""), UsageError);
}
