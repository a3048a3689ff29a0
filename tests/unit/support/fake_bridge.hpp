#pragma once

// A bridge whose clock, waiting and ports belong to the test. The fuzzers use it too.

#include <deque>
#include <functional>
#include <map>

#include "io/ports/stream.hpp"
#include "relay/loop/relay.hpp"
#include "rig.hpp"

namespace canfdcom::test {

/// Something to wait on. Its address stands for a Waitable.
struct Readiness {
    std::function<bool()> can_read;
    std::function<bool()> can_write = [] { return true; };

    const Waitable* waitable() const { return reinterpret_cast<const Waitable*>(this); }
};

/// The far end of a port.
struct Peer {
    std::string says;   // not yet read by the bridge
    std::string heard;  // all that the bridge has written
    std::size_t room = std::string::npos;
    std::size_t largest_read = 4096;
    bool has_closed = false;
    Readiness readiness{[this] { return !says.empty() || has_closed; },
                        [this] { return room > 0 || has_closed; }};
};

class FakeStream final : public Stream {
public:
    explicit FakeStream(Peer& peer) : peer_(peer) {}

    const Waitable* waitable() const override { return peer_.readiness.waitable(); }
    bool has_unread_bytes() const override { return !peer_.says.empty(); }

    Transfer read(std::span<Byte> buffer) override {
        if (peer_.says.empty() && peer_.has_closed) return {.end = ""};
        const std::size_t size = std::min({buffer.size(), peer_.says.size(), peer_.largest_read});
        std::copy_n(peer_.says.begin(), size, buffer.begin());
        peer_.says.erase(0, size);
        return {.size = size};
    }

    Transfer write(ByteView bytes) override {
        if (peer_.has_closed) return {.end = ""};
        const std::size_t size = std::min(bytes.size(), peer_.room);
        peer_.heard += as_text(bytes.first(size));
        peer_.room -= size;
        return {.size = size};
    }

private:
    Peer& peer_;
};

class FakePort final : public Port {
public:
    FakePort(std::string name, Peer& peer) : Port(std::move(name)), wire_(peer) { connect(wire_); }

    void attend() override {}
    Medium medium() const override { return Medium::network; }

private:
    void hang_up() override {}

    FakeStream wire_;
};

class FakeServer final : public PortServer {
public:
    FakeServer(std::string name, std::deque<Peer*>& callers)
        : name_(std::move(name)), callers_(callers) {}

    const std::string& name() const override { return name_; }
    Watch watch() const override { return {readiness_.waitable(), true}; }

    std::unique_ptr<Port> accept() override {
        Peer& peer = *callers_.front();
        callers_.pop_front();
        return std::make_unique<FakePort>(name_ + ", client " + std::to_string(++count_), peer);
    }

private:
    std::string name_;
    std::deque<Peer*>& callers_;
    Readiness readiness_{[this] { return !callers_.empty(); }};
    int count_ = 0;
};

/// Time passes only while the loop has nothing to do. The run is stopped after the last step.
class FakeBridge final : Environment {
public:
    /// A bus is such as `slcan:listen://1`.
    FakeBridge(std::string_view profile, std::initializer_list<std::string> buses)
        : settings_(settings_of(profile)) {
        options.port = "converter";
        for (const std::string& bus : buses) options.buses.push_back(parse_bus_address(bus));
    }

    /// Does `action` this long after the start, once the loop has come to rest.
    void at(Duration time, std::function<void()> action) {
        steps_.emplace(start + time, std::move(action));
    }

    /// A client that calls `listen://NUMBER` at this time, and says something at once.
    Peer& client(Duration time, int number, std::string_view says = {}) {
        Peer& peer = clients_.emplace_back();
        peer.says = says;
        at(time, [this, &peer, number] { callers_[std::to_string(number)].push_back(&peer); });
        return peer;
    }

    void run_until(Duration end) {
        at(end, [this] { is_stopped_ = true; });
        Relay relay(options, settings_.serial, tally, *this);
        Host host(settings_, relay.context(), driver_of(settings_.model()).setup);
        relay.run(host);
    }

    bool said(std::string_view text) const { return messages.contains(text); }

    RelayOptions options;
    Peer converter;
    std::string messages;
    Tally tally{[this](const Message& message) { (messages += message.to_string()) += '\n'; }};
    std::uint64_t waits = 0;

private:
    static constexpr Instant start{1h};

    Instant now() const override { return now_; }
    Timestamp wall_clock() const override { return now_ - start + 1'800'000'000s; }
    bool stop_requested() const override { return is_stopped_; }

    Watch glance_at(Watch watch) override {
        if (!watch.is_wanted()) return watch;
        const auto& source = *reinterpret_cast<const Readiness*>(watch.source);
        watch.readable = watch.read && source.can_read();
        watch.writable = watch.write && source.can_write();
        return watch;
    }

    void wait_for(std::span<Watch> watches, Deadline deadline) override {
        ++waits;
        for (const bool was_stopped = is_stopped_; is_stopped_ == was_stopped;) {
            for (Watch& watch : watches) watch = glance_at(watch);
            if (std::ranges::any_of(watches, &Watch::fired) || is_due(deadline, now_)) return;
            const Deadline next_step = steps_.empty() ? Deadline{} : steps_.begin()->first;
            now_ = earliest({deadline, next_step}).value();  // throws if the loop would hang
            if (is_due(next_step, now_)) steps_.extract(steps_.begin()).mapped()();
        }
    }

    std::unique_ptr<Port> open_port(const PortAddress& address,
                                    const SerialLine& /*line*/) override {
        return std::make_unique<FakePort>(address.text, converter);
    }

    std::unique_ptr<PortServer> open_server(const PortAddress& address) override {
        return std::make_unique<FakeServer>(address.text, callers_[address.service]);
    }

    Settings settings_;
    Instant now_ = start;
    bool is_stopped_ = false;
    std::multimap<Instant, std::function<void()>> steps_;
    std::deque<Peer> clients_;
    std::map<std::string, std::deque<Peer*>> callers_;
};

}  // namespace canfdcom::test
