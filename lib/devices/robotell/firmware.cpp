#include "devices/robotell/driver.hpp"

#include <random>

#include "base/format.hpp"
#include "codec/modes/robotell.hpp"
#include "devices/rate_change.hpp"

namespace canfdcom::robotell {
namespace {

constexpr std::uint32_t factory_bitrate = 500'000;

/// It answers a setting that it does not know with the request itself, as python-can expects.
class AdapterFirmware final : public Firmware {
public:
    explicit AdapterFirmware(bool retransmits) : retransmits_(retransmits) {}

private:
    void on_packet(ByteView packet) override {
        Frame setting = read_packet(packet).value();
        const std::span<Byte, 4> word = std::span{setting.data}.first<4>();
        if (setting.id == bitrate_id) {
            const std::uint32_t rate = load_little_endian(word);
            if (!setting.remote && settings().model().bitrates.allows(rate))
                change_bitrate(converter(), rate);
            store_little_endian(word, settings().bitrate.value_or(factory_bitrate));
            setting.length = word.size();
        } else if (setting.id == retransmit_id) {
            if (!setting.remote) retransmits_ = word[0] != 0;
            setting.set_payload(std::array{static_cast<Byte>(retransmits_)});
        } else if (const std::uint32_t half = setting.id - serial_number_id; half < 2) {
            setting.set_payload(
                as_bytes(std::string_view(serial_number_)
                             .substr(half * max_classic_length, max_classic_length)));
        }
        setting.remote = false;
        converter().reply(make_packet(setting));
    }

    bool retransmits_;
    // Each run is another unit.
    std::string serial_number_ = fmt::format("canfdcom{:08X}", std::random_device()());
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& /*state*/) {
    return std::make_unique<AdapterFirmware>(settings.is_given("single-shot") &&
                                             !settings.single_shot);
}

}  // namespace canfdcom::robotell
