#include "devices/modbus_hub/driver.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "devices/modbus_hub/state.hpp"
#include "io/atomic_file.hpp"
#include "io/file.hpp"

namespace canfdcom::hub {
namespace {

/// The flags and the profile describe a new unit, so the stored state overrides them.
void warn_of_overridden(const Settings& settings, const Memory& stored, const StateFile& state) {
    const Memory given = Memory::of(settings);
    std::vector<std::string> keys;
    const auto compare = [&](const char* key, bool same) {
        if (!same && settings.is_given(key)) keys.emplace_back(key);
    };
    compare("baud", given.serial.baud == stored.serial.baud);
    compare("parity", given.serial.parity == stored.serial.parity);
    compare("bitrate", given.can.bitrate == stored.can.bitrate);
    compare("extended", given.can.extended == stored.can.extended);
    compare("single-shot", given.can.single_shot == stored.can.single_shot);
    compare("allow", given.filter == stored.filter);
    if (keys.empty()) return;
    state.warn(fmt::format(
        "{}: the state file overrides the given {}; delete the file to start as a new unit",
        state.path, list_of(keys, "and")));
}

/// Answers the configuration protocol, and keeps what it sets in the state file.
class HubFirmware final : public Firmware {
public:
    HubFirmware(Settings& settings, const StateFile& state)
        : path_(state.path), responder_(Memory::of(settings)) {
        if (path_ == "-")
            throw UsageError("needs a file, and cannot use stdin", {"about", "state"});
        const bool exists = !path_.empty() && file_exists(path_);
        const Bytes content = exists ? read_file(path_, largest_state) : Bytes{};
        // We never leave an empty file, but mktemp does.
        if (content.empty()) {
            save();
            return;
        }
        const Memory stored = parse_state(path_, content);
        warn_of_overridden(settings, stored, state);
        stored.apply_to(settings);
        responder_ = Responder(stored);
    }

private:
    void on_packet(ByteView packet) override {
        const Memory before = responder_.memory();
        const Bytes reply = responder_.answer(packet);
        const bool changed = responder_.memory() != before;
        // Nothing is confirmed that a crash could still undo.
        if (changed) save();
        if (!reply.empty()) converter().reply(reply);
        if (!changed) return;
        Settings stored = settings();
        responder_.memory().apply_to(stored);
        converter().apply(std::move(stored));
    }

    void on_frame_heard(const Frame& frame) override { responder_.observe(frame); }

    void save() const {
        if (!path_.empty()) replace_file(path_, format_state(responder_.memory()));
    }

    std::string path_;
    Responder responder_;
};

}  // namespace

std::unique_ptr<Firmware> make_firmware(Settings& settings, const StateFile& state) {
    return std::make_unique<HubFirmware>(settings, state);
}

}  // namespace canfdcom::hub
