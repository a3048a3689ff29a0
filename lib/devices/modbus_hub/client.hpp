#pragma once

#include <functional>

#include "base/link.hpp"
#include "devices/modbus_hub/protocol.hpp"
#include "provision/maintenance.hpp"

namespace canfdcom::hub {

/// What is known of where a hub listens. The rest is searched for.
struct Search {
    std::optional<std::uint32_t> baud{};
    std::optional<Parity> parity{};
    SerialLine hint = factory_line;  // tried next after the factory's line
    bool port_has_line = true;       // over TCP there is nothing to try
};

/// The likeliest first.
std::vector<SerialLine> lines_to_try(const Search& search);

/// The host's end of the hub's configuration protocol. Every request is tried three times, and
/// then fails with an IoError. So does one whose reply shows that it was not obeyed.
class Client final : public Maintenance {
public:
    static constexpr int attempts = 3;

    /// Finds the hub and logs in. `timeout` is the wait for each reply.
    Client(Link& link, const Search& search, Duration timeout);

    std::string name() const { return link_.name(); }
    const SerialLine& line() const { return line_; }

    /// As of the last login.
    const CanSettings& settings() const { return settings_; }

    void login();
    Heartbeat heartbeat();

    /// For the functions whose reply is the value now set, or nothing.
    void write(Function function, ByteView data);

    /// Whether a login at another line succeeds. The client then returns to its own.
    bool answers_at(const SerialLine& line);

    /// Sends the new line, which has no reply, and logs in at it.
    void change_serial_line(const SerialLine& line);

    /// Without a reply, asks again at the factory's line, where an erased hub listens.
    void erase() override;

    void restart() override { write(Function::restart, {}); }
    std::string read_version() override;
    void write_version(std::string_view version) override;
    void set_monitoring(bool on) override;
    Bytes monitored_frames() override { return heartbeat().monitored; }
    void set_detecting(bool on) override;
    std::optional<Facts> detected_node() override;
    std::uint64_t retries() const override { return retries_; }

private:
    using Check = std::function<bool(ByteView)>;

    bool find(const std::vector<SerialLine>& lines);
    void tune_to(const SerialLine& line);
    bool try_login(int tries, Duration timeout);
    bool answers_afresh();
    void switch_activity(Function function, Byte request, bool on);

    Bytes ask(Function function, ByteView data, const Check& is_reply);
    std::optional<Bytes> try_asking(const Bytes& request, const Check& is_reply);
    std::optional<Bytes> ask_once(const Bytes& request, const Check& is_reply, Duration timeout);
    std::optional<FoundPacket> reply_in(ByteView heard, const Bytes& request,
                                        const Check& is_reply);
    void send(ByteView request);

    Link& link_;
    Duration timeout_;
    SerialLine line_;
    CanSettings settings_;
    bool line_echoes_ = false;
    int unanswered_logins_ = 0;
    std::uint64_t retries_ = 0;
};

}  // namespace canfdcom::hub
