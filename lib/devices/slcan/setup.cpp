#include "devices/slcan/setup.hpp"

#include <algorithm>
#include <deque>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/values.hpp"
#include "devices/can232/timing.hpp"
#include "relay/slcan_adapter.hpp"

namespace canfdcom::slcan {
namespace {

std::string bitrate_command(const Settings& settings) {
    std::optional<sja1000::Btr> btr = settings.btr;
    if (settings.bitrate) {
        const auto* const listed = std::ranges::find(bitrates, *settings.bitrate);
        if (listed != bitrates.end()) return fmt::format("S{}\r", listed - bitrates.begin());
        btr = can232::btr_for(*settings.bitrate);
        if (!btr) {
            throw UsageError(fmt::format("{}: no SLCAN command sets {}",
                                         settings.origin_of("bitrate").place,
                                         format_rate(*settings.bitrate)));
        }
    }
    return btr ? fmt::format("s{:04X}\r", *btr) : "";
}

std::string data_bitrate_command(const Settings& settings) {
    if (!settings.data_bitrate) return "";
    if (settings.data_bitrate == 2'000'000U) return "Y2\r";
    if (settings.data_bitrate == 5'000'000U) return "Y5\r";
    throw UsageError(settings.origin_of("data-bitrate").place + ": SLCAN sets only 2M or 5M");
}

std::string opening_commands(const Settings& settings) {
    return "C\r" + bitrate_command(settings) + data_bitrate_command(settings) +
           (settings.listen_only ? "L\r" : "O\r");
}

class AdapterSetup final : public Setup {
public:
    using Setup::Setup;

private:
    void start(Instant now) override {
        const std::string commands = opening_commands(settings_);
        // The adapter gets the time to refuse its bit rate before a frame follows.
        send(as_bytes(commands), 100ms);
        for (const std::string_view command : split(commands, '\r')) {
            if (!command.empty() && unanswered_.size() < 64) unanswered_.emplace_back(command);
        }
        // Many adapters answer nothing, so what comes after this answers a frame.
        answers_end_ = now + 1s;
    }

    void on_packet(ByteView packet, Instant now) override {
        const bool is_refusal = as_text(packet) == SlcanAdapter::refusal;
        if (!is_refusal && as_text(packet) != "\r") return;
        if (now >= answers_end_) unanswered_.clear();
        if (unanswered_.empty()) {
            if (is_refusal)
                tally_.fault(Way::to_port, FaultKind::not_carried, "the adapter refused a frame");
            return;
        }
        const std::string command = std::move(unanswered_.front());
        unanswered_.pop_front();
        // Many adapters refuse to close a channel that is closed.
        if (is_refusal && command != "C")
            throw IoError("the adapter refused the command " + cite(command));
    }

    std::optional<bool> can_set(std::uint32_t bitrate) const override {
        return std::ranges::count(bitrates, bitrate) > 0 ? std::optional{true} : std::nullopt;
    }

    bool can_silence() const override { return true; }

    std::deque<std::string> unanswered_;
    Instant answers_end_;
};

}  // namespace

void check_setup(const Settings& settings, Problems& /*warnings*/) {
    opening_commands(settings);
}

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<AdapterSetup>(context);
}

}  // namespace canfdcom::slcan
