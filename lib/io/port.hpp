#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "base/bytes.hpp"
#include "base/serial_line.hpp"
#include "io/port_address.hpp"
#include "io/wait.hpp"

namespace canfdcom {

class Stream;

/// A byte stream to a peer that may go and come back. Only drain() blocks.
///
/// Besides the stream, a port has a door through which the next peer comes: a listening socket, a
/// connection under way, or just the time of the next try. Call attend() when either is due,
/// with or without a peer.
class Port {
public:
    static constexpr Duration retry_interval = 500ms;

    explicit Port(std::string name) : name_(std::move(name)) {}
    Port(const Port&) = delete;
    Port& operator=(const Port&) = delete;
    virtual ~Port() = default;

    const std::string& name() const { return name_; }

    bool connected() const { return stream_ != nullptr; }

    /// What to wait on before read() or write(); none without a peer.
    const Waitable* stream() const;

    /// Why the last peer went.
    const std::string& loss() const { return loss_; }

    /// A server that is taken lets a client in, and closes at once.
    enum class Rejection {
        none,
        likely,   // it closed at once
        certain,  // and left our bytes unread
    };

    /// Whether the last peer turned us away.
    virtual Rejection rejection() const { return Rejection::none; }

    /// Why a client was sent away since the last call; empty if none was.
    std::string take_notice() { return std::exchange(notice_, {}); }

    // Both return how many bytes passed. With none, ask whether the port is still connected().
    virtual std::size_t read(std::span<Byte> buffer);
    virtual std::size_t write(ByteView bytes);

    /// Whether a read since the last call had a line error. Its bytes are passed on all the same.
    virtual bool take_line_error() { return false; }

    virtual Watch door() const { return {}; }
    Deadline next_try() const { return next_try_; }
    virtual void attend() = 0;

    /// Whether peers come to us, so that being without one is no failure.
    virtual bool awaits_peers() const { return false; }

    virtual Medium medium() const = 0;

    /// Reads the setting back, and throws IoError if it did not stick. A pseudo-terminal takes only
    /// the baud, and TCP nothing.
    virtual void set_serial_line(const SerialLine& /*line*/) {}

    /// Waits until what was written has left.
    virtual void drain() {}

    /// Whether closing now could lose bytes that were written. Throws IoError if it is known that
    /// they were lost.
    virtual bool has_unsent_bytes() { return false; }

    /// Why the pauses between received bytes cannot be seen, and what to do; empty if they can.
    virtual std::string why_gaps_are_lost() const { return {}; }

protected:
    void rename(std::string name) { name_ = std::move(name); }

    void connect(Stream& stream) {
        stream_ = &stream;
        next_try_.reset();
    }

    void try_again_in(Duration delay);
    void stop_trying() { next_try_.reset(); }

    void lose_peer(std::string reason);

    /// Drops a peer that never was one, so that there is no loss().
    void send_away(std::string notice) {
        notice_ = std::move(notice);
        lose_peer({});
    }

    /// Lets go of the peer that was lost, and gets ready for the next.
    virtual void hang_up() = 0;

private:
    std::string describe_end(const std::string& reason) const;

    std::string name_;
    Stream* stream_ = nullptr;
    std::string loss_;
    std::string notice_;
    Deadline next_try_;
};

/// Opens and locks a port, or throws an IoError that says what to try. One that awaits_peers()
/// starts without a peer. Calls catch_stop_signals(), so that the port is closed in any case.
std::unique_ptr<Port> open_port(const PortAddress& address, const SerialLine& line);

struct UsbIdentity {
    std::uint16_t vendor = 0;
    std::uint16_t product = 0;
    std::string manufacturer;
    std::string product_name;
    std::string serial_number;
};

struct SerialPortInfo {
    std::string path;
    std::string description;
    std::optional<UsbIdentity> usb;
};

/// The machine's serial devices, sorted by path.
std::vector<SerialPortInfo> list_serial_ports();

}  // namespace canfdcom
