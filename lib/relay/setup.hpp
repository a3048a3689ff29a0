#pragma once

#include "relay/serial/send_queue.hpp"
#include "relay/tally.hpp"
#include "settings/settings.hpp"

namespace canfdcom {

/// What a Setup works with. All but the settings outlives the Setup.
struct SetupContext {
    const Settings& settings;
    SendQueue& commands;  // they leave before any frame that waits
    Tally& tally;
    bool searches = false;  // for the bit rate, so that only a reliable silence will do
};

/// The conversation that sets an adapter up whenever a link opens. It is handed bytes and the
/// time. Frames to send wait until it is done, and an IoError from it ends the run.
///
/// By default there is none, as for a converter that only its owner can set.
class Setup {
public:
    explicit Setup(const SetupContext& context)
        : settings_(context.settings),
          commands_(context.commands),
          tally_(context.tally),
          searches_(context.searches) {}
    Setup(const Setup&) = delete;
    Setup& operator=(const Setup&) = delete;
    virtual ~Setup() = default;

    /// Another bit rate or listen-only is wanted from the next start().
    void aim_at(Settings settings) { settings_ = std::move(settings); }

    /// Each link gets a new Setup. This is called again when the settings have changed, but only
    /// once the last conversation is done.
    virtual void start(Instant /*now*/) {}
    virtual bool is_done() const { return true; }

    // All that the adapter says, and then those records of it that are no frames.
    virtual void on_bytes(ByteView /*bytes*/, Instant /*now*/) {}
    virtual void on_packet(ByteView /*packet*/, Instant /*now*/) {}

    virtual void tick(Instant /*now*/) {}
    virtual Deadline deadline() const { return std::nullopt; }

    /// Whether it can set the adapter to this rate; empty if it sets no rate at all.
    virtual std::optional<bool> can_set(std::uint32_t /*bitrate*/) const { return std::nullopt; }

    /// Whether it passes listen-only on to the adapter.
    virtual bool can_silence() const { return false; }

    /// Whether the adapter has shown that it hears us.
    virtual bool has_answered() const { return false; }

    /// Whether what comes now may be the adapter's own words, and is then no damage.
    virtual bool is_hearing_answers() const { return false; }

    /// Whether the adapter has shown itself to be a USB device, for which the baud is no limit.
    virtual bool ignores_baud() const { return false; }

    /// What this adapter needs changed in the record of each frame, if anything.
    virtual Amendment amendment() const { return nullptr; }

    /// Sees each frame before it is queued. Returns why this adapter cannot transmit it, or
    /// nothing.
    virtual std::optional<Message> on_frame_to_send(const Frame& /*frame*/) { return {}; }

    /// The code of what to try first when nothing arrives.
    virtual std::string_view advice_on_silence() const { return {}; }

    /// What to send last.
    virtual Bytes closing_command() const { return {}; }

protected:
    void send(ByteView command) { commands_.push(command, 0); }

    Settings settings_;
    SendQueue& commands_;
    Tally& tally_;
    const bool searches_;
};

/// How the bridge sets one kind of adapter up.
struct SetupDriver {
    /// Throws UsageError for settings that the bridge cannot work with, before a port is opened.
    void (*check)(const Settings&, Problems& warnings) = nullptr;
    std::unique_ptr<Setup> (*make)(const SetupContext&) = nullptr;
    bool has_silent_mode = false;  // that it can turn on, as a search for the bit rate requires
};

}  // namespace canfdcom
