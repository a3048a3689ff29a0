#pragma once

#include "relay/setup.hpp"

namespace canfdcom {

/// Throws UsageError for a bit rate that the adapter lacks, also where only its mode is named.
void check_adapter_bitrate(const Settings& settings, Problems& warnings);

/// The base of a Setup whose adapter answers each command. It is done when no answer is awaited.
/// An adapter that stays silent ends the run, because its bit rate is then unknown.
class AskingSetup : public Setup {
public:
    using Setup::Setup;

    bool is_done() const final { return !deadline_; }
    bool has_answered() const final { return has_answered_; }
    Deadline deadline() const final { return deadline_; }
    void tick(Instant now) final;

    std::optional<bool> can_set(std::uint32_t bitrate) const final {
        return settings_.driver().bitrates.allows(bitrate);
    }

protected:
    /// Sends `request`, and again if no answer comes. `name` is for the message.
    void ask(ByteView request, std::string name, Instant now);

    /// The awaited answer has come.
    void settle();

    [[noreturn]] void fail(std::string_view reason) const;

private:
    void send_request(Instant now);

    Bytes request_;
    std::string name_;
    int tries_ = 0;
    Deadline deadline_;
    bool has_answered_ = false;
};

}  // namespace canfdcom
