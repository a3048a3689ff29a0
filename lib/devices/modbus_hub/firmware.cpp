#include "devices/modbus_hub/firmware.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/messages.hpp"
#include "devices/modbus_hub/state.hpp"
#include "io/atomic_file.hpp"
#include "io/file.hpp"

namespace canfdcom {
namespace {

/// Flags and profile describe a new unit, so what a used one holds comes first.
void warn_of_overridden(const Settings& settings, const hub::Memory& stored,
                        const std::string& path) {
    const hub::Memory given = hub::Memory::of(settings);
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
    warn(fmt::format("{}: overrides the given {}; remove it to start afresh", path,
                     list_of(keys, "and")));
}

}  // namespace

EmulatedHub::EmulatedHub(Settings& settings, std::string state_path)
    : state_path_(std::move(state_path)), responder_(hub::Memory::of(settings)) {
    if (state_path_ == "-") throw UsageError("--state: needs a file, which - is not");
    const bool exists = !state_path_.empty() && file_exists(state_path_);
    const Bytes content = exists ? read_file(state_path_, hub::largest_state) : Bytes{};
    // We never leave an empty file, but mktemp does.
    if (content.empty()) {
        save();
        return;
    }
    const hub::Memory stored = hub::parse_state(state_path_, content);
    warn_of_overridden(settings, stored, state_path_);
    stored.apply_to(settings);
    responder_ = hub::Responder(stored);
}

void EmulatedHub::attach(Converter& converter) {
    converter.on_hub_packet = [this, &converter](ByteView packet) { answer(converter, packet); };
    converter.on_frame_heard = [this](const Frame& frame) { responder_.observe(frame); };
}

void EmulatedHub::answer(Converter& converter, ByteView packet) {
    const hub::Memory before = responder_.memory();
    const Bytes reply = responder_.answer(packet);
    const bool changed = responder_.memory() != before;
    // Nothing is confirmed that a crash could still undo.
    if (changed) save();
    if (!reply.empty()) converter.reply(reply);
    if (!changed) return;
    Settings settings = converter.settings();
    responder_.memory().apply_to(settings);
    converter.apply(std::move(settings));
}

void EmulatedHub::save() const {
    if (!state_path_.empty()) replace_file(state_path_, hub::format_state(responder_.memory()));
}

}  // namespace canfdcom
