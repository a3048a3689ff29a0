#include "devices/robotell/driver.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/values.hpp"
#include "codec/modes/robotell.hpp"
#include "codec/modes/table.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::robotell {
namespace {

Bytes read_request(std::uint32_t id, Byte size) {
    return make_packet({.id = id, .extended = true, .remote = true, .length = size});
}

Bytes write_request(std::uint32_t id, Byte size, std::uint32_t value) {
    Frame setting{.id = id, .extended = true, .length = size};
    store_little_endian(std::span{setting.data}.first(size), value);
    return make_packet(setting);
}

/// It keeps its settings in flash, so only a value that differs is written.
class Adapter final : public Conversation {
public:
    using Conversation::Conversation;

    static constexpr const Mode* mode = &modes::robotell;

    static std::vector<SettingsPacket> packets_for(const Settings& profile) {
        std::vector<SettingsPacket> packets;
        if (const auto rate = profile.bitrate) {
            packets.push_back(
                {write_request(bitrate_id, 4, *rate), {{"bitrate", format_rate(*rate)}}});
        }
        if (profile.is_given("single-shot")) {
            packets.push_back({write_request(retransmit_id, 1, profile.single_shot ? 0 : 1),
                               given_settings(profile, {"single-shot"})});
        }
        return packets;
    }

    void read() override {
        read_then([] {});
    }

    void identify() override {
        const auto take_half = [this](const Frame& half) {
            serial_number_ += to_hex(std::span{half.data}.first(max_classic_length), "");
        };
        ask("serial number", serial_number_id, max_classic_length, take_half);
        ask("serial number", serial_number_id + 1, max_classic_length,
            [=, this](const Frame& half) {
                take_half(half);
                // The number has 12 bytes, as python-can reads it. The rest may be anything.
                serial_number_.resize(24);
                snapshot_.identity = {{"serial-number", serial_number_}};
                snapshot_.comments = {
                    fmt::format("Read from the adapter with serial number {}.", serial_number_)};
            });
    }

    void write() override {
        if (config_ != nullptr || !packets_for(settings_).empty())
            read_then([this] { write_what_differs(); });
    }

private:
    void write_what_differs() {
        bool has_written = false;
        for (const auto& [bytes, settings] : packets_for(settings_)) {
            if (those_to_write(progress(), settings, snapshot_.settings).empty()) continue;
            add({bytes, "the request to set its " + settings[0].key,
                 answers_about(read_packet(bytes).value().id), nullptr, settings});
            has_written = true;
        }
        // A late answer to a write must not pass for the value. It comes before this one's.
        if (has_written) ask("single-shot", retransmit_id, 1, [](const Frame&) {});
        if (has_written || config_ != nullptr) read_then([this] { check_kept(); });
    }

    void check_kept() const {
        verify(progress(), snapshot_.settings, port(), "adapter");
        for (const auto& [key, wanted, held] :
             compare(settings_in(packets_for(settings_)), snapshot_.settings).differences)
            fail(fmt::format("has kept {} = {}, and did not accept {}", key, held, wanted));
    }

    void read_then(const std::function<void()>& next) {
        ask("bitrate", bitrate_id, 4, [this](const Frame& answer) {
            snapshot_.settings = {
                {"bitrate", load_little_endian(std::span{answer.data}.first<4>())}};
        });
        ask("single-shot", retransmit_id, 1, [this, next](const Frame& answer) {
            snapshot_.settings.emplace_back("single-shot", answer.data[0] == 0);
            next();
        });
    }

    void ask(const std::string& what, std::uint32_t id, Byte size,
             const std::function<void(const Frame&)>& then) {
        add({read_request(id, size), "the request to read its " + what, answers_about(id),
             [then](ByteView answer) { then(read_packet(answer).value()); }});
    }

    /// The echo of a request to read looks like the value zero. No bit rate is zero, so that
    /// setting, which is read first, shows what such a copy means.
    std::function<bool(ByteView)> answers_about(std::uint32_t id) {
        return [this, id](ByteView packet) {
            const std::optional<Frame> setting = read_packet(packet);
            if (!setting || setting->id != id) return false;
            const bool is_copy = std::ranges::equal(packet, read_request(id, setting->length));
            if (id == bitrate_id) (is_copy ? line_echoes_ : answers_are_remote_) |= setting->remote;
            return !is_copy || (answers_are_remote_ && !line_echoes_);
        };
    }

    std::string serial_number_;
    bool line_echoes_ = false;
    bool answers_are_remote_ = false;  // no source says which type of frame an answer has
};

}  // namespace

std::unique_ptr<Setup> make_setup(const SetupContext& context) {
    return std::make_unique<Adapter>(context);
}

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<ConversationConfigurator<Adapter>>();
}

}  // namespace canfdcom::robotell
