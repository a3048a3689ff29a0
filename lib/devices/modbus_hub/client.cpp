#include "devices/modbus_hub/client.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/hex.hpp"
#include "base/strings.hpp"
#include "provision/listening.hpp"

namespace canfdcom::hub {
namespace {

/// For the hub to store a new serial line and turn to it (our choice).
constexpr Duration line_settling_time = 200ms;

/// More than a busy line carries while a reply is due.
constexpr std::size_t most_heard = std::size_t{16} * 1024;

bool is_one_byte(ByteView data) {
    return data.size() == 1;
}

bool is_empty(ByteView data) {
    return data.empty();
}

bool is_login(ByteView data) {
    return parse_login(data).has_value();
}

Bytes login_request() {
    return make_packet(Function::link, std::array{login_mark});
}

Message describe_silence(const Search& search, const std::vector<SerialLine>& lines) {
    if (!search.port_has_line)
        return "no hub answers; check the serial server's baud rate and parity";
    if (!search.baud && !search.parity)
        return "no hub answers at any baud rate or parity; check its power and the A and B wires";
    const std::string where = lines.size() == 1 ? "at " + to_string(lines[0])
                              : search.baud     ? fmt::format("at {} baud", *search.baud)
                                                : "with that parity";
    return {"no hub answers " + where, {"search-line"}};
}

}  // namespace

std::vector<SerialLine> lines_to_try(const Search& search) {
    std::vector<SerialLine> lines;
    const auto add = [&](std::uint32_t baud, Parity parity) {
        const SerialLine line{.baud = search.baud.value_or(baud),
                              .parity = search.parity.value_or(parity)};
        if (!std::ranges::contains(lines, line)) lines.push_back(line);
    };
    add(factory_line.baud, factory_line.parity);
    if (!search.port_has_line) return lines;
    add(search.hint.baud, search.hint.parity);
    for (const Parity parity : {Parity::none, Parity::even, Parity::odd}) {
        for (const std::uint32_t baud : bauds) add(baud, parity);
    }
    return lines;
}

Client::Client(Link& link, const Search& search, Duration timeout)
    : link_(link), timeout_(timeout) {
    const std::vector<SerialLine> lines = lines_to_try(search);
    if (find(lines)) return;
    throw IoError(describe_silence(search, lines).at(name()));
}

bool Client::find(const std::vector<SerialLine>& lines) {
    tune_to(lines[0]);
    if (try_login(attempts, timeout_)) return true;
    if (lines.size() == 1) return false;
    // Each line is tried twice, because a reply may be lost. The second login proves that the
    // reply was not a late one from the line before.
    for (std::size_t i = 1; i < 2 * lines.size(); ++i) {
        tune_to(lines[i % lines.size()]);
        if (try_login(1, timeout_ / 4) && try_login(attempts, timeout_)) return true;
    }
    return false;
}

void Client::tune_to(const SerialLine& line) {
    link_.set_serial_line(line);
    line_ = line;
}

bool Client::try_login(int tries, Duration timeout) {
    for (int i = 0; i < tries; ++i) {
        const auto reply = ask_once(login_request(), is_login, timeout);
        if (!reply) continue;
        settings_ = *parse_login(*reply);
        return true;
    }
    return false;
}

/// An unanswered login may still get a late reply, so one more reply is needed for each.
bool Client::answers_afresh() {
    for (int needed = 1 + std::min(unanswered_logins_, attempts); needed > 0; --needed) {
        if (!try_login(attempts, timeout_)) return false;
    }
    return true;
}

bool Client::answers_at(const SerialLine& line) {
    const SerialLine own_line = line_;
    tune_to(line);
    const bool answers = answers_afresh();
    tune_to(own_line);
    return answers;
}

void Client::login() {
    settings_ = *parse_login(ask(Function::link, std::array{login_mark}, is_login));
}

Heartbeat Client::heartbeat() {
    const auto is_heartbeat = [](ByteView data) { return parse_heartbeat(data).has_value(); };
    return *parse_heartbeat(ask(Function::link, std::array{heartbeat_mark}, is_heartbeat));
}

void Client::write(Function function, ByteView data) {
    const bool returns_value = function == Function::frame_type ||
                               function == Function::send_mode || function == Function::bitrate;
    const Bytes reply = ask(function, data, returns_value ? is_one_byte : is_empty);
    if (!returns_value || reply[0] == data[0]) return;
    throw IoError(fmt::format("{}: the {} was not stored: sent code {}, but the hub has {}", name(),
                              name_of(function), to_hex(data), to_hex(reply)));
}

void Client::change_serial_line(const SerialLine& line) {
    const SerialLine old_line = line_;
    for (int i = 0; i < attempts; ++i) {
        send(make_packet(Function::serial_line, serial_line_data(line)));
        listen_for(link_, line_settling_time);
        tune_to(line);
        if (answers_afresh()) return;
        tune_to(old_line);
        if (try_login(attempts, timeout_)) continue;
        throw IoError(
            fmt::format("{}: the hub no longer answers, at {} or at {}; power it off and on; if "
                        "you use a serial server, give it the new settings too",
                        name(), to_string(line), to_string(old_line)));
    }
    throw IoError(
        fmt::format("{}: the serial settings were not stored: the hub still answers at {}", name(),
                    to_string(old_line)));
}

void Client::erase() {
    if (line_ != factory_line) {
        if (try_asking(make_packet(Function::erase, {}), is_empty)) return;
        tune_to(factory_line);
    }
    write(Function::erase, {});
}

std::string Client::read_version() {
    return std::string(as_text(ask(Function::read_version, {}, [](ByteView) { return true; })));
}

void Client::write_version(std::string_view version) {
    write(Function::write_version, as_bytes(version));
    const std::string found = read_version();
    if (found == version) return;
    throw IoError(
        fmt::format("{}: the version was not stored: the hub has {}", name(), cite(found)));
}

void Client::set_monitoring(bool on) {
    switch_activity(Function::monitor, on ? start_monitor : stop_monitor, on);
}

void Client::set_detecting(bool on) {
    switch_activity(Function::detect, on ? start_detection : stop_detection, on);
}

void Client::switch_activity(Function function, Byte request, bool on) {
    if (ask(function, std::array{request}, is_one_byte)[0] == (on ? started : stopped)) return;
    throw IoError(fmt::format("{}: {}: the hub did not {}", name(), name_of(function),
                              on ? "start" : "stop"));
}

std::optional<Facts> Client::detected_node() {
    // The manual does not say what is answered before a node is found, so any data will do.
    const auto node =
        parse_detected(ask(Function::read_detected, {}, [](ByteView) { return true; }));
    if (!node || node->id == 0) return std::nullopt;
    return Facts{{"node", std::uint32_t{node->id}},
                 {"extended", node->extended},
                 {"bitrate", node->bitrate}};
}

std::optional<Bytes> Client::try_asking(const Bytes& request, const Check& is_reply) {
    const Duration timeout = timeout_ + line_.time_of(most_packet_data);
    for (int i = 0; i < attempts; ++i) {
        if (i > 0) ++retries_;
        if (auto reply = ask_once(request, is_reply, timeout)) return reply;
    }
    return std::nullopt;
}

Bytes Client::ask(Function function, ByteView data, const Check& is_reply) {
    if (auto reply = try_asking(make_packet(function, data), is_reply)) return std::move(*reply);
    throw IoError(
        fmt::format("{}: {}: no valid reply in {} tries; check the wiring, and that only "
                    "one hub is on the line",
                    name(), name_of(function), attempts));
}

std::optional<Bytes> Client::ask_once(const Bytes& request, const Check& is_reply,
                                      Duration timeout) {
    send(request);
    const Instant deadline = link_.now() + timeout;
    Bytes heard;
    while (true) {
        const Bytes more = heard.size() < most_heard ? read_before(link_, deadline) : Bytes{};
        append(heard, more);
        const auto reply = reply_in(heard, request, is_reply);
        if (reply && (!reply->doubtful || more.empty())) {
            const ByteView data = data_of(reply->packet);
            return Bytes(data.begin(), data.end());
        }
        if (more.empty()) break;
    }
    if (request == login_request()) ++unanswered_logins_;
    return std::nullopt;
}

std::optional<FoundPacket> Client::reply_in(ByteView heard, const Bytes& request,
                                            const Check& is_reply) {
    // Some RS-485 adapters hear themselves, and many replies equal their request. A login's does
    // not, so it shows whether each first copy must be passed over.
    bool echo_due = line_echoes_;
    for (const FoundPacket& found : find_packets(heard)) {
        const bool is_copy = std::ranges::equal(found.packet, request);
        if (is_copy && request == login_request()) line_echoes_ = true;
        if (is_copy && std::exchange(echo_due, false)) continue;
        if (function_of(found.packet) == function_of(request) && is_reply(data_of(found.packet)))
            return found;
    }
    return std::nullopt;
}

void Client::send(ByteView request) {
    // As in Modbus, a message starts after a silence. This also discards late replies.
    read_until_quiet(link_, std::max<Duration>(line_.time_of(4), 2ms), timeout_);
    link_.write(request);
}

}  // namespace canfdcom::hub
