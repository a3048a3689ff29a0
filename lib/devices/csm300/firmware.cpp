#include "devices/csm300/driver.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/modes/table.hpp"
#include "devices/csm300/block.hpp"
#include "settings/keys.hpp"

namespace canfdcom::csm300 {
namespace {

using namespace head_tail;

/// An emulator has no CFG pin, so it takes packets between frames, and stays at its baud rate.
class ModuleFirmware final : public Firmware {
public:
    explicit ModuleFirmware(const Settings& settings) {
        for (const Field& field : fields) block_[field.offset] = field.code(settings);
    }

private:
    void on_packet(ByteView packet) override {
        if (std::ranges::equal(packet, make_packet(Command::read, {})))
            return converter().reply(make_packet(Command::read, block_));
        if (command_of(packet) != Command::write || block_in(packet).empty()) return;
        converter().reply(make_status(Command::write, store(block_in(packet))));
    }

    Status store(ByteView block) {
        Settings changed = settings();
        for (const Field& field : fields) {
            const std::string meaning = field.meaning(block[field.offset]);
            if (meaning.empty()) return Status::refused;
            find_key(field.key)->set(changed, meaning);
        }
        if (changed.mode != &modes::head_tail) return Status::refused;
        std::ranges::copy(block, block_.begin());
        changed.serial = settings().serial;
        tally().say_of_port(fmt::format("the host set the module: {}, head {:02X}, tail {:02X}",
                                        format_rate(changed.bitrate.value()), changed.head.value(),
                                        changed.tail.value()));
        converter().apply(std::move(changed));
        return Status::done;
    }

    Block block_ = {0, 8, 1, 0};  // 8N1
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& /*state*/) {
    return std::make_unique<ModuleFirmware>(settings);
}

}  // namespace canfdcom::csm300
