#include "devices/usb_can_a/provisioning.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/modes.hpp"
#include "provision/listening.hpp"

namespace canfdcom::usbcan {
namespace {

struct Write {
    Bytes packet;
    Duration settling_time;
    std::vector<SettingReport> settings;
};

std::vector<SettingReport> can_settings(const Settings& profile) {
    const auto word = [](bool flag) { return fmt::format("{}", flag); };
    return {{"mode", std::string(name_of(*profile.mode))},
            {"bitrate", format_rate(profile.bitrate.value_or(0))},
            {"single-shot", word(profile.single_shot)},
            {"listen-only", word(profile.listen_only)},
            {"loopback", word(profile.loopback)},
            {"extended-only", word(profile.filter.extended_only)},
            {"code", fmt::format("0x{:08X}", profile.filter.code.value_or(0))},
            {"mask", fmt::format("0x{:08X}", profile.filter.mask.value_or(0))}};
}

std::vector<Write> writes_for(const Settings& profile) {
    std::vector<Write> writes;
    if (needs_settings_packet(profile))
        writes.push_back({settings_packet(profile), settling_time, can_settings(profile)});

    const FilterSettings& filter = profile.filter;
    if (const auto packet = id_list_packet(filter)) {
        const SettingReport list{filter.allow ? "allow" : "block",
                                 to_string(filter.allow ? *filter.allow : *filter.block)};
        writes.push_back({*packet, settling_time, {list}});
    }
    if (profile.is_given("baud")) {
        const std::uint32_t baud = profile.serial.baud;
        writes.push_back(
            {baud_packet(baud), baud_settling_time(baud), {{"baud", std::to_string(baud)}}});
    }
    return writes;
}

/// Decodes the frames too, so that their data is never taken for a packet.
struct StatusFinder final : FrameSink {
    void on_frame(const Frame& /*frame*/, const Record& /*record*/) override {}
    void on_damage(const Damage& /*damage*/) override {}
    void on_packet(const Record& record) override {
        if (type_of(record.bytes) == PacketType::status) status = read_status(record.bytes);
    }

    std::optional<Status> status;
};

}  // namespace

bool needs_settings_packet(const Settings& profile) {
    return std::ranges::any_of(can_settings(profile), [&](const SettingReport& setting) {
        return profile.is_given(setting.key);
    });
}

std::vector<SettingReport> plan(const Settings& profile) {
    std::vector<SettingReport> settings;
    for (const Write& write : writes_for(profile))
        settings.insert(settings.end(), write.settings.begin(), write.settings.end());
    return settings;
}

std::vector<Bytes> packets(const Settings& profile) {
    std::vector<Bytes> result;
    for (const Write& write : writes_for(profile)) result.push_back(write.packet);
    return result;
}

void provision(Link& link, const Settings& profile, std::vector<SettingReport>& progress) {
    std::span<SettingReport> pending = progress;
    for (const Write& write : writes_for(profile)) {
        const auto settings = pending.first(write.settings.size());
        pending = pending.subspan(settings.size());
        for (SettingReport& setting : settings) setting.outcome = Outcome::failed;
        link.write(write.packet);
        for (SettingReport& setting : settings) setting.outcome = Outcome::sent;
        listen_for(link, write.settling_time);
    }
}

Status ask_status(Link& link, Mode mode, Duration patience) {
    constexpr int attempts = 3;
    for (int i = 0; i < attempts; ++i) {
        link.write(status_packet());
        const Instant deadline = link.now() + patience;
        StatusFinder finder;
        const auto decoder = make_decoder({.mode = mode}, Flow::from_can, finder);
        while (!finder.status && link.now() < deadline) {
            const Bytes more = link.read(silence_time);
            decoder->feed(more);
            if (more.empty()) decoder->pause(Pause::silence);
        }
        if (finder.status) return *finder.status;
    }
    throw IoError(
        fmt::format("{}: no status in {} tries; if the adapter's baud was changed, give "
                    "it with --baud",
                    link.name(), attempts));
}

}  // namespace canfdcom::usbcan
