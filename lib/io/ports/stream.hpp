#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "io/wait.hpp"

namespace canfdcom {

/// What a read or a write did.
struct Transfer {
    std::size_t size = 0;
    /// Set once the stream has ended: to the system's reason, or empty if the other end just went.
    std::optional<std::string> end{};
};

/// The system's side of a connected port. Nothing blocks.
class Stream {
public:
    virtual ~Stream() = default;

    virtual const Waitable* waitable() const = 0;
    virtual Transfer read(std::span<Byte> buffer) = 0;
    virtual Transfer write(ByteView bytes) = 0;
    virtual bool has_unread_bytes() const = 0;
};

/// What has become of the bytes that were written to a TCP socket. A peer that is there but does
/// not read leaves them under way, for however long.
enum class Delivery { done, under_way, unanswered };

}  // namespace canfdcom
