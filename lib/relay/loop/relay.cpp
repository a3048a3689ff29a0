#include "relay/loop/relay.hpp"

#include "base/format.hpp"
#include "logs/long_message.hpp"
#include "relay/loop/live_endpoint.hpp"

namespace canfdcom {

Relay::Relay(const RelayOptions& options, const SerialLine& line, Tally& tally,
             Environment& environment)
    : options_(options), tally_(tally), loop_(environment) {
    const PortAddress address = parse_port_address(options.port);
    for (const std::string& path : options.log_paths) FrameLog::check(path, options.rotation);
    for (const BusAddress& bus : options.buses) {
        buses_.push_back(open_bus(bus, options.bus, hub_));
        if (bus.kind == BusAddress::Kind::standard)
            standard_bus_ = static_cast<StandardBus*>(buses_.back().get());
    }
    port_.emplace(
        environment.open_port(address, line),
        PortEndpoint::Options{options.warns_of_load, !options.task.send.empty() || options.isotp},
        hub_, loop_, tally);
    hub_.connect(*port_);
    open_files();
    hub_.set_monitors(options.monitors);
    if (options.view != nullptr) {
        others_.push_back(make_live_endpoint(*options.view, standard_bus_->only_watches(), hub_));
    }

    // The port comes first, so that the others get a frame in the turn in which it was written.
    loop_.add(*port_);
    for (const auto& bus : buses_) loop_.add(*bus);
    loop_.add(requests_);
    if (options.isotp) {
        loop_.add(isotp_.emplace(
            *options.isotp, line, hub_,
            [this](const FrameEvent& event, ByteView data) { print_message(event, data); }));
    }
    if (capture_) loop_.add(*capture_);
    for (const auto& endpoint : others_) loop_.add(*endpoint);
}

void Relay::open_files() {
    if (!options_.capture_path.empty())
        capture_.emplace(options_.capture_path, options_.rotation, loop_);
    for (const std::string& path : options_.log_paths) {
        auto log = std::make_unique<FrameLog>(path, options_.rotation, options_.bus.writer, loop_);
        hub_.add_log(*log);
        others_.push_back(std::move(log));
    }
}

void Relay::print_message(const FrameEvent& event, ByteView data) {
    if (standard_bus_ != nullptr)
        standard_bus_->print(format_long_message(options_.bus.writer, event, data));
}

void Relay::run(SerialEnd& serial_end) {
    try {
        port_->start(serial_end, capture_ ? &*capture_ : nullptr);
        if (capture_) capture_->flush();
        announce();
        task_.wait_from(loop_.environment().now());
        loop_.turn(loop_.now());
        for (Deadline next_look = watch_for_all_sent(); goes_on(); next_look = watch_for_all_sent())
            loop_.turn(earliest({next_look, task_.deadline(loop_.now())}));
        drain();
    } catch (const std::exception&) {
        try {
            loop_.close();
        } catch (const IoError& error) {
            tally_.warn(error.messages.front());
        }
        throw;
    }
    loop_.close();
}

void Relay::announce() {
    const Port& port = port_->port();
    const SerialEnd& serial_end = port_->serial_end();
    const std::string trouble = serial_end.needs_gaps() ? port.why_gaps_are_lost() : "";
    if (!trouble.empty()) tally_.warn_of_port("frames may be joined or split, because " + trouble);
    std::string names;
    for (const auto& bus : buses_) names += (names.empty() ? "" : " + ") + bus->description();
    const Settings& settings = serial_end.settings();
    const bool has_line = port.medium() != Medium::network;
    tally_.say(Message(fmt::format("ready: {}{}, {}, {} {}", port.name(),
                                   has_line ? " at " + to_string(settings.serial) : "",
                                   settings.mode ? settings.mode->name : "detecting the mode",
                                   buses_.size() == 1 ? "bus" : "buses", names))
                   .as(Severity::info));
}

bool Relay::goes_on() {
    if (loop_.environment().stop_requested()) return false;
    if (standard_bus_ != nullptr && standard_bus_->take_loss_of_reader())
        task_.on_reader_gone(loop_.now());
    const SerialEnd& serial_end = port_->serial_end();
    const Progress progress{
        .is_connected = port_->connected(),
        .is_setting_up = port_->is_setting_up(),
        .is_searching = serial_end.is_searching(),
        .has_queued_bytes = !serial_end.outgoing().empty(),
        .has_unread_frames = standard_bus_ != nullptr && standard_bus_->has_frames_ahead()};
    if (task_.is_abandoned(progress, loop_.now())) throw OutputClosed{};
    if (isotp_ && isotp_->has_begun()) return !isotp_->is_done();
    return !task_.ends(progress, loop_.now());
}

/// Starts the linger time when the last frame of stdin or --send has left. Returns when to look
/// again, if no event will tell.
Deadline Relay::watch_for_all_sent() {
    if (!task_.awaits_all_sent() || port_->is_setting_up()) return {};
    const Node* source = requests_.has_ended() ? &requests_ : nullptr;
    if (standard_bus_ != nullptr && standard_bus_->has_ended()) source = standard_bus_;
    if (source == nullptr || !source->has_all_left()) return {};
    const Instant free_at = port_->serial_end().outgoing().free_at();
    if (!hub_.is_contended() && free_at > loop_.now()) return free_at;
    if (port_->port().has_unsent_bytes()) return loop_.now() + 5ms;
    task_.on_all_sent(loop_.now());
    return {};
}

/// Frames for the port get only a moment, since whoever stops us wants the bus left alone. The
/// readers get as long as they keep reading.
void Relay::drain() {
    constexpr Duration port_timeout = 250ms;
    constexpr Duration reader_timeout = 1s;
    SerialEnd& serial_end = port_->serial_end();
    if (!task_.has_enough()) serial_end.stop();
    loop_.begin_draining();
    loop_.turn(loop_.now());
    const Instant port_end = loop_.now() + port_timeout;
    Instant readers_end = loop_.now() + reader_timeout;
    while (true) {
        const bool is_port_busy =
            port_->connected() && !serial_end.outgoing().empty() && loop_.now() < port_end;
        if (!is_port_busy) port_->drop_unsent();
        const std::size_t backlog = hub_.backlog();
        const bool has_output =
            backlog > 0 || (standard_bus_ != nullptr && standard_bus_->has_output());
        if (!is_port_busy && (!has_output || loop_.now() >= readers_end)) return;
        loop_.turn(is_port_busy ? port_end : readers_end);
        if (hub_.backlog() < backlog) readers_end = loop_.now() + reader_timeout;
    }
}

}  // namespace canfdcom
