#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "base/bytes.hpp"
#include "can/frame.hpp"
#include "io/wait.hpp"

namespace canfdcom {

/// A SocketCAN interface. Nothing blocks, and our own frames do not come back. Failures that a
/// result does not name throw IoError.
class CanSocket {
public:
    enum class Received { frame, nothing, interface_down };
    enum class Sent { frame, no_room, interface_down, fd_refused };

    virtual ~CanSocket() = default;

    /// Fires when there is something to receive. Nothing tells when there is room to send.
    virtual Watch watch() const = 0;
    virtual Received receive(Frame& frame) = 0;

    /// How many frames the kernel had no room for since the last call.
    virtual std::uint32_t take_drops() = 0;

    /// A frame as send() takes it, valid until the next call.
    virtual ByteView pack(const Frame& frame) = 0;
    virtual Sent send(ByteView packed) = 0;
};

/// Throws IoError, or UsageError where there is no SocketCAN.
std::unique_ptr<CanSocket> open_can_socket(const std::string& name);

}  // namespace canfdcom
