#pragma once

#include <cstdint>
#include <string>

#include "io/posix/descriptor.hpp"

// What ports and buses need beyond POSIX. Another system gets its own version of this file's
// functions.

namespace canfdcom {

/// Sets any baud, with or without a B constant, on a pseudo-terminal. Throws IoError.
void set_terminal_baud(int terminal, std::uint32_t baud, const std::string& name);

/// Asks a UART's driver to pass bytes on at once rather than in batches, which would blur the gaps.
void ask_for_low_latency(int terminal);

/// A descriptor of our own for a pipe or terminal that we write to; empty for anything else.
Descriptor reopen_without_blocking(int descriptor);

/// Becomes readable when anyone opens a file.
class OpenNotifier {
public:
    explicit OpenNotifier(const std::string& path);
    int descriptor() const { return events_.get(); }
    void clear();

private:
    Descriptor events_;
};

/// Makes an idle connection fail when its peer has not answered for some seconds.
void detect_dead_peer(int socket);

/// Keeps the kernel from hoarding megabytes, which a broken link would lose uncounted.
void limit_unsent_bytes(int socket);

/// What has become of the bytes that were written to a TCP socket.
enum class Delivery { done, under_way, unanswered };

/// A peer that is there but does not read leaves them under way, for however long.
Delivery delivery_of(int socket);

/// Whether the peer has closed, although its last bytes may be unread.
bool peer_has_closed(int socket);

}  // namespace canfdcom
