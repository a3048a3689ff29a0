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

    /// What to wait on before read() or write(); none without a peer, or while it is paused.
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

    /// What the user should be told since the last call, such as why a client was sent away.
    std::string take_notice() { return std::exchange(notice_, {}); }

    // Both return how many bytes passed. With none, ask whether the port is still connected().
    virtual std::size_t read(std::span<Byte> buffer);
    virtual std::size_t write(ByteView bytes);

    /// Whether the peer has gone, and only its last bytes are left to read.
    bool is_ending() const { return is_ending_; }

    /// Whether a read since the last call had a line error. Its bytes are passed on all the same.
    virtual bool take_line_error() { return false; }

    virtual Watch door() const { return {}; }
    Deadline next_try() const { return next_try_; }
    virtual void attend() = 0;

    /// Whether peers come to us, so that being without one is no failure.
    virtual bool awaits_peers() const { return false; }

    virtual Medium medium() const = 0;

    /// If so, each read or write is one datagram, and those that are not read in time are lost.
    virtual bool carries_datagrams() const { return false; }

    /// The buffer that read() needs. A terminal returns no more than 4096 bytes at once.
    std::size_t largest_read() const { return carries_datagrams() ? 65536 : 4096; }

    /// How many bytes of whole records to write at once. Each record is a datagram of its own.
    std::size_t largest_write() const { return carries_datagrams() ? 1 : 65536; }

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
        give_notice(std::move(notice));
        lose_peer({});
    }

    void give_notice(std::string notice) { notice_ = std::move(notice); }

    /// Takes the stream away from whoever waits on it, until attend() is due and calls resume().
    void pause_for(Duration time) {
        is_paused_ = true;
        try_again_in(time);
    }
    void resume() { is_paused_ = false; }

    /// Lets go of the peer that was lost, and gets ready for the next.
    virtual void hang_up() = 0;

private:
    std::string describe_end(const std::string& reason) const;

    std::string name_;
    Stream* stream_ = nullptr;
    std::string loss_;
    std::string notice_;
    Deadline next_try_;
    bool is_paused_ = false;
    bool is_ending_ = false;
};

/// A listening socket that gives each client a port of its own.
class PortServer {
public:
    virtual ~PortServer() = default;

    virtual const std::string& name() const = 0;

    /// Fires when a client calls.
    virtual Watch watch() const = 0;

    /// None if nobody calls. The port ends with its client.
    virtual std::unique_ptr<Port> accept() = 0;
};

/// `address` is of the kind `listen`. Throws IoError.
std::unique_ptr<PortServer> open_server(const PortAddress& address);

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
