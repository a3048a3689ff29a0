#include "devices/usb_can_a/setup.hpp"

#include <algorithm>

#include "devices/usb_can_a/packets.hpp"

namespace canfdcom::usbcan {
namespace {

class AdapterSetup final : public Setup {
public:
    using Setup::Setup;

private:
    void start(Instant /*now*/) override {
        if (settings_.bitrate) send(settings_packet(settings_), settling_time);
    }

    std::optional<bool> can_set(std::uint32_t bitrate) const override {
        return std::ranges::count(bitrates, bitrate) > 0;
    }

    bool can_silence() const override { return settings_.bitrate.has_value(); }
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<AdapterSetup>(context);
}

}  // namespace canfdcom::usbcan
