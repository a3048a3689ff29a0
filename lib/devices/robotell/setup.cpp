#include "devices/robotell/setup.hpp"

#include <algorithm>
#include <deque>

#include "base/format.hpp"
#include "devices/asking_setup.hpp"
#include "devices/robotell/registers.hpp"

namespace canfdcom::robotell {
namespace {

/// Reads the registers. Those that differ from the settings are written and read again.
class AdapterSetup final : public AskingSetup {
public:
    using AskingSetup::AskingSetup;

private:
    enum class Phase { reading, writing, flushing, verifying };

    struct Request {
        Phase phase;
        const Register* target;
    };

    void start(Instant now) override {
        const auto is_wanted = [&](const Register& one) {
            return one.wanted(settings_).has_value();
        };
        if (std::ranges::none_of(registers, is_wanted)) return;
        for (const Register& one : registers) requests_.push_back({Phase::reading, &one});
        ask_next(now);
    }

    void ask_next(Instant now) {
        if (requests_.empty()) return;
        const auto [phase, target] = requests_.front();
        const bool writes = phase == Phase::writing;
        ask(writes ? target->write_request(target->wanted(settings_).value())
                   : target->read_request(),
            fmt::format("the request to {} its {}", writes ? "set" : "read", target->key), now);
    }

    void on_packet(ByteView packet, Instant now) override {
        if (is_done()) return;
        const auto [phase, target] = requests_.front();
        const std::optional<Frame> answer = echo_.answer_in(packet, target->id);
        if (!answer) return;
        settle();
        requests_.pop_front();
        const Fact held = target->fact(target->value_in(*answer));
        const Fact wanted =
            target->fact(target->wanted(settings_).value_or(target->value_in(*answer)));
        if (phase == Phase::reading && held != wanted)
            requests_.push_back({Phase::writing, target});
        if (phase == Phase::writing && requests_.empty()) {
            // A late answer to a write must not pass for the value. It comes before this one's.
            requests_.push_back({Phase::flushing, &registers.back()});
            for (const Register& one : registers) requests_.push_back({Phase::verifying, &one});
        }
        if (phase == Phase::verifying && held != wanted) {
            fail(fmt::format("has kept {} = {}, and did not accept {}", target->key, spell(held),
                             spell(wanted)));
        }
        ask_next(now);
    }

    std::deque<Request> requests_;
    EchoFilter echo_;
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<AdapterSetup>(context);
}

}  // namespace canfdcom::robotell
