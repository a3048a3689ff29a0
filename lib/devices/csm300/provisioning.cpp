#include "devices/csm300/driver.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "codec/modes/table.hpp"
#include "devices/csm300/block.hpp"
#include "provision/conversation.hpp"

namespace canfdcom::csm300 {
namespace {

using namespace head_tail;

constexpr SerialLine configuration_line = {.baud = 9600};

/// A block takes this long on the line, and the module this long to store it.
constexpr Duration block_time = configuration_line.time_of(block_size + 5) + 150ms;

class Module final : public Conversation {
public:
    using Conversation::Conversation;

    static constexpr const Mode* mode = &modes::head_tail;

    static std::vector<SettingsPacket> packets_for(const Settings& profile,
                                                   const Block& held = {}) {
        std::vector<std::string_view> keys(fields.size());
        std::ranges::transform(fields, keys.begin(), &Field::key);
        return {{make_packet(Command::write, changed_by(profile, held)),
                 given_settings(profile, keys)}};
    }

    void read() override {
        read_then([] {});
    }

    void write() override {
        read_then([this] {
            const SettingsPacket packet = packets_for(settings_, block_).front();
            const auto changes = those_to_write(progress(), packet.settings, snapshot_.settings);
            if (changes.empty()) return check_mode();
            ask(packet.bytes, changes, [this](ByteView reply) {
                if (status_in(reply) != Status::done) fail("refused the settings");
            });
            read_then([this, written = changed_by(settings_, block_)] {
                check_other_bytes(written);
                check_mode();
                verify(progress(), snapshot_.settings, port(), "module");
            });
        });
    }

private:
    /// A module that is running puts each request on its bus, so nothing is sent twice.
    void ask(const Bytes& request, const std::vector<SettingReport>& writes,
             const std::function<void(ByteView)>& then) {
        const auto is_answer = [command = command_of(request)](ByteView packet) {
            return command_of(packet) == command &&
                   (status_in(packet) || (command == Command::read && !block_in(packet).empty()));
        };
        const auto take = [this, then](ByteView reply) {
            if (!reply.empty()) return then(reply);
            throw IoError(
                port() +
                ": no valid reply; check the wiring, and that the module is in configuration mode");
        };
        add({request, "", is_answer, take, writes, config_->contact.timeout + block_time, 1});
    }

    void read_then(const std::function<void()>& next) {
        ask(make_packet(Command::read, {}), {}, [this, next](ByteView reply) {
            if (status_in(reply)) fail("refused to send its settings, so they cannot be changed");
            std::ranges::copy(block_in(reply), block_.begin());
            snapshot_ = {
                facts_in(block_),
                {{"block", to_hex(block_)}},
                {"The module's filter and its other settings are not documented, so this profile "
                 "does not change them."}};
            next();
        });
    }

    void check_mode() const {
        const Field& field = *std::ranges::find(fields, "mode", &Field::key);
        if (block_[field.offset] == field.code(settings_) || settings_.is_given("mode")) return;
        warn(port() + ": the module is not in head-tail; add mode = \"head-tail\" to the profile");
    }

    /// A documented field that differs is reported by its key.
    void check_other_bytes(Block expected) const {
        for (const Field& field : fields) {
            if (settings_.is_given(field.key)) expected[field.offset] = block_[field.offset];
        }
        const auto at = static_cast<std::size_t>(std::ranges::mismatch(expected, block_).in1 -
                                                 expected.begin());
        if (at == expected.size()) return;
        throw IoError(
            fmt::format("{}: byte {} of the module's settings has changed from {:02X} to {:02X}, "
                        "although the profile does not set it",
                        port(), at, expected[at], block_[at]));
    }

    Block block_{};
};

class ModuleConfigurator final : public ConversationConfigurator<Module> {
    /// `??` stands for a byte that depends on what is read.
    Facts dry_run(const Settings& profile, const Contact& /*contact*/) const override {
        const Fact reading{"packet", to_hex(make_packet(Command::read, {}))};
        if (settings_to_write(profile).empty()) return {reading};
        Block ones{};
        ones.fill(0xFF);
        const Bytes low = make_packet(Command::write, changed_by(profile, {}));
        const Bytes high = make_packet(Command::write, changed_by(profile, ones));
        std::string text;
        for (std::size_t i = 0; i + 1 < low.size(); ++i)
            text += low[i] == high[i] ? fmt::format("{:02X} ", low[i]) : "?? ";
        return {reading, {"packet", text + "??"}, reading};
    }

    std::string reminder(const Contact& contact) const override {
        return configuration_mode_reminder(contact.now.device);
    }

    SerialLine first_line(const Contact& contact) const override {
        return contact.now.is_given("baud") ? contact.now.serial : configuration_line;
    }
};

}  // namespace

std::unique_ptr<Configurator> make_configurator() {
    return std::make_unique<ModuleConfigurator>();
}

}  // namespace canfdcom::csm300
