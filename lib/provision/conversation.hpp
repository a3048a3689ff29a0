#pragma once

#include <deque>

#include "base/hex.hpp"
#include "provision/configurator.hpp"
#include "relay/setup.hpp"

namespace canfdcom {

/// Throws UsageError for a bit rate that the adapter lacks, also where only its mode is named.
void check_adapter_bitrate(const Settings& settings, Problems& warnings);

/// A packet, and the settings that it carries.
struct SettingsPacket {
    Bytes bytes;
    std::vector<SettingReport> settings;
};

std::vector<SettingReport> settings_in(std::span<const SettingsPacket> packets);

/// What canfdcom-config gives a conversation, and the bridge does not.
struct ConfigContext {
    Link& link;
    const Contact& contact;
    std::span<SettingReport> progress{};
};

/// The requests and answers that set a device up, for one whose packets share the line with its
/// frames. The bridge's loop drives it as a Setup, and canfdcom-config by run().
class Conversation : public Setup {
public:
    explicit Conversation(const SetupContext& context, const ConfigContext* config = nullptr)
        : Setup(context), config_(config) {}

    // Each adds its exchanges. The last two fill in the snapshot, if the device tells anything.
    virtual void write() = 0;
    virtual void read() {}
    virtual void identify() {}

    /// Blocks until all exchanges are done. The decoder of `mode` finds the packets.
    Snapshot run(const Mode* mode);

    void start(Instant /*now*/) final { write(); }
    bool is_done() const final { return exchanges_.empty(); }
    bool has_answered() const final { return has_answered_; }
    Deadline deadline() const final { return is_done() ? Deadline{} : deadline_; }
    void tick(Instant now) final;
    void on_packet(ByteView packet, Instant now) override;

    std::optional<bool> can_set(std::uint32_t bitrate) const final {
        return settings_.model().bitrates.allows(bitrate);
    }

protected:
    struct Exchange {
        Bytes request;
        std::string name{};  // for the error that silence causes; if empty, it causes none
        std::function<bool(ByteView packet)> is_answer{};  // null if none is due
        std::function<void(ByteView answer)> then{};       // may add exchanges
        std::vector<SettingReport> writes{};
        std::optional<Duration> timeout{};  // of each try
        int tries = 3;
    };

    void add(Exchange exchange) { exchanges_.push_back(std::move(exchange)); }

    const std::string& port() const { return tally_.source(Direction::received); }
    std::span<SettingReport> progress() const;
    void warn(const Message& message) const;
    [[noreturn]] void fail(std::string_view reason, const Advice& advice = {}) const;

    const ConfigContext* const config_;  // null in the bridge
    Snapshot snapshot_;
    bool has_answered_ = false;

private:
    std::deque<Exchange> exchanges_;

    // Of the first exchange.
    int tries_ = 0;
    Instant deadline_;
    Bytes answer_;
};

/// Runs the exchanges that `begin` adds to a new conversation of this kind.
template <typename Kind, typename Begin>
Snapshot converse(const ConfigContext& config, const Settings& settings, const Begin& begin) {
    SendQueue commands;
    Tally tally([](const Message&) {});  // trouble on the bus is no concern here
    tally.set_source(Direction::received, config.link.name());
    Kind conversation({settings, commands, tally}, &config);
    std::invoke(begin, conversation);
    return conversation.run(Kind::mode);
}

/// `Kind` is a Conversation that also has the static members `mode` and `packets_for(profile)`.
template <typename Kind>
class ConversationConfigurator : public Configurator {
public:
    std::vector<SettingReport> settings_to_write(const Settings& profile) const override {
        return settings_in(Kind::packets_for(profile));
    }

    Facts dry_run(const Settings& profile, const Contact& /*contact*/) const override {
        Facts sent;
        for (const SettingsPacket& packet : Kind::packets_for(profile))
            sent.emplace_back("packet", to_hex(packet.bytes));
        return sent;
    }

    Snapshot read(Link& link, const Contact& contact) const override {
        return converse<Kind>({link, contact}, contact.now, [](Kind& conversation) {
            conversation.read();
            conversation.identify();
        });
    }

    std::string serial_number(Link& link, const Contact& contact) const override {
        const Facts told = converse<Kind>({link, contact}, contact.now, &Kind::identify).identity;
        return !told.empty() && told[0].first == "serial-number" ? spell(told[0]) : "";
    }

    Comparison diff(Link& link, const Contact& contact, const Settings& profile) const override {
        return compare(settings_to_write(profile),
                       converse<Kind>({link, contact}, profile, &Kind::read).settings);
    }

    void apply(Link& link, const Contact& contact, const Settings& profile,
               UnitReport& report) const override {
        converse<Kind>({link, contact, report.settings}, profile, &Kind::write);
    }
};

}  // namespace canfdcom
