#include "devices/damiao/setup.hpp"

#include <utility>

#include "base/hex.hpp"
#include "codec/modes/damiao.hpp"
#include "devices/asking_setup.hpp"

namespace canfdcom::damiao {
namespace {

class AdapterSetup final : public AskingSetup {
public:
    using AskingSetup::AskingSetup;

private:
    void start(Instant now) override {
        if (settings_.bitrate)
            ask(rate_command(*settings_.bitrate), "the command to set its bit rate", now);
    }

    void on_packet(ByteView report, Instant /*now*/) override {
        switch (kind_of(report)) {
            case Kind::rate_set: return settle();
            case Kind::rate_not_set:
                if (!is_done()) fail("could not set its bit rate");
                return;
            case Kind::not_sent:
                return tally_.fault(Way::to_port, FaultKind::not_carried,
                                    "the adapter could not transmit a frame; check the bit rate, "
                                    "the wiring and the termination");
            case Kind::not_received:
                return tally_.fault(Way::to_bus, FaultKind::error_frame,
                                    "the adapter failed to receive a frame");
            case Kind::fault: return on_fault(report);
            default: return;
        }
    }

    void on_fault(ByteView report) {
        if (says_bus_off(report)) {
            tally_.fault(Way::to_port, FaultKind::error_frame,
                         "the adapter is bus-off, and transmits nothing; check the bit rate, the "
                         "wiring and the termination");
        } else if (!std::exchange(has_told_of_fault_, true)) {
            tally_.warn("the adapter reports a fault that is not documented: " + to_hex(report));
        }
    }

    bool has_told_of_fault_ = false;
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<AdapterSetup>(context);
}

}  // namespace canfdcom::damiao
