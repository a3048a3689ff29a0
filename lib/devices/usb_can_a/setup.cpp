#include "devices/usb_can_a/driver.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/modes/table.hpp"
#include "devices/usb_can_a/packets.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::usbcan {
namespace {

/// One packet carries them all, so those that the profile omits are among them.
std::vector<SettingReport> can_settings(const Settings& profile) {
    const auto word = [](bool flag) { return fmt::format("{}", flag); };
    return {{"mode", std::string(profile.mode->name)},
            {"bitrate", format_rate(profile.bitrate.value_or(0))},
            {"single-shot", word(profile.single_shot)},
            {"listen-only", word(profile.listen_only)},
            {"loopback", word(profile.loopback)},
            {"extended-only", word(profile.filter.extended_only)},
            {"code", fmt::format("0x{:08X}", profile.filter.code.value_or(0))},
            {"mask", fmt::format("0x{:08X}", profile.filter.mask.value_or(0))}};
}

bool is_status(ByteView packet) {
    return type_of(packet) == PacketType::status;
}

/// It acknowledges no setting. Only its answer to a status request shows that it is listening.
class Adapter final : public Conversation {
public:
    using Conversation::Conversation;

    static constexpr const Mode* mode = &modes::usbcan;

    static std::vector<SettingsPacket> packets_for(const Settings& profile) {
        std::vector<SettingsPacket> packets;
        if (needs_settings_packet(profile))
            packets.push_back({settings_packet(profile), can_settings(profile)});

        const FilterSettings& filter = profile.filter;
        if (const auto packet = id_list_packet(filter)) {
            const SettingReport list{filter.allow ? "allow" : "block",
                                     to_string(filter.allow ? *filter.allow : *filter.block)};
            packets.push_back({*packet, {list}});
        }
        if (profile.is_given("baud")) {
            const std::uint32_t baud = profile.serial.baud;
            packets.push_back({baud_packet(baud), {{"baud", std::to_string(baud)}}});
        }
        return packets;
    }

    /// The bridge leaves the stored list and the baud rate alone.
    void write() override {
        if (config_ == nullptr && !settings_.bitrate) return;
        if (config_ != nullptr) {
            packets_ = packets_for(settings_);
        } else {
            packets_.assign(1, {settings_packet(settings_), {}});
        }
        line_ = config_ != nullptr ? config_->contact.now.serial : settings_.serial;
        if (std::exchange(has_asked_, true)) return send_from(0);
        await_answer(0, {config_ != nullptr
                             ? "nothing answered; "
                             : "the adapter did not answer, so its settings are not confirmed; if "
                               "no frames come, ",
                         {"check-baud"}});
    }

    void read_error_counts() {
        // An answer to any request will do, so a lost one need not cost a long time-out.
        const Duration timeout = config_->contact.timeout;
        const auto parts =
            static_cast<int>(std::chrono::ceil<std::chrono::seconds>(timeout).count());
        ask_status(timeout / parts, 3 * parts, [this, parts](ByteView answer) {
            if (answer.empty()) {
                throw IoError(
                    fmt::format("{}: the adapter did not answer {} requests for its status", port(),
                                3 * parts),
                    {"baud-changed"});
            }
            const Status status = read_status(answer);
            snapshot_.settings = {{"receive-errors", std::uint32_t{status.receive_errors}},
                                  {"transmit-errors", std::uint32_t{status.transmit_errors}}};
        });
    }

private:
    void ask_status(Duration timeout, int tries, std::function<void(ByteView)> then) {
        add({.request = status_packet(),
             .is_answer = is_status,
             .then = std::move(then),
             .timeout = timeout,
             .tries = tries});
    }

    /// A clone may take its settings and still never answer.
    void await_answer(std::size_t next, const Message& complaint) {
        const auto tries = static_cast<int>((waking_time(line_.baud) - 1ns) / asking_interval) + 1;
        ask_status(asking_interval, tries, [=, this](ByteView answer) {
            has_answered_ = !answer.empty();
            if (!has_answered_ && config_ != nullptr && config_->contact.requires_answer)
                throw IoError(complaint.at(port()));
            if (!has_answered_) warn(complaint.at(port()));
            send_from(next);
        });
    }

    void send_from(std::size_t index) {
        if (index == packets_.size()) return;
        const auto& [bytes, settings] = packets_[index];
        const bool is_baud = type_of(bytes) == PacketType::serial_baud;
        const bool is_list =
            type_of(bytes) == PacketType::allow_list || type_of(bytes) == PacketType::block_list;
        Duration pause = line_.time_of(static_cast<double>(bytes.size())) + settling_time;
        if (is_baud) line_.baud = settings_.serial.baud;
        if (is_baud || is_list) pause += deaf_time(line_.baud);
        const auto go_on = [=, this](ByteView) {
            if (has_answered_ && is_list) {
                await_answer(index + 1,
                             "the adapter stopped answering after its ID list was written");
            } else if (has_answered_ && is_baud && follow_baud()) {
                await_answer(index + 1,
                             fmt::format("the adapter does not answer at its new baud rate of {}",
                                         line_.baud));
            } else {
                send_from(index + 1);
            }
        };
        add({.request = bytes, .then = go_on, .writes = settings, .timeout = pause, .tries = 1});
    }

    bool follow_baud() {
        try {
            config_->link.set_serial_line(line_);
        } catch (const IoError& error) {
            warn(error.what());
            return false;
        }
        return config_->contact.port_has_line;
    }

    void on_packet(ByteView packet, Instant now) override {
        has_answered_ |= is_status(packet);
        Conversation::on_packet(packet, now);
    }

    bool can_silence() const override { return settings_.bitrate.has_value(); }

    std::string_view advice_on_silence() const override {
        return settings_.bitrate ? "" : "may-need-bitrate";
    }

    std::vector<SettingsPacket> packets_;
    SerialLine line_;
    bool has_asked_ = false;
};

}  // namespace

Snapshot read_error_counts(Link& link, const Contact& contact) {
    return converse<Adapter>({link, contact}, contact.now, &Adapter::read_error_counts);
}

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<Adapter>(context);
}

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<ConversationConfigurator<Adapter>>();
}

}  // namespace canfdcom::usbcan
