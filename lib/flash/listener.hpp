#pragma once

#include <deque>
#include <optional>

#include "base/error.hpp"
#include "base/link.hpp"
#include "flash/xmodem.hpp"

namespace canfdcom::flash {

/// The silence that sets a request apart from a letter in a banner or a byte of traffic.
inline constexpr Duration request_silence = 50ms;

/// The receiver gave up, so there is no need to cancel in return.
struct Cancelled : IoError {
    using IoError::IoError;
};

/// Picks a receiver's one-byte signals out of all else that a device may send. Except in
/// await_first_request(), a cancel throws Cancelled and a stream of binary data IoError.
class Listener {
public:
    enum class Reply { accepted, refused, none };

    explicit Listener(Link& link) : link_(link) {}

    /// One `C` or NAK with silence on both sides. Throws IoError if none comes.
    Check await_first_request(Duration patience);

    /// Whether YMODEM's next request came, which may follow an ACK or a line of text at once.
    bool await_next_request(Duration patience);

    /// After a request, a receiver that missed the block asks again rather than refuse it.
    Reply await_reply(Duration patience, bool follows_request);

    /// Waits until the line has been quiet for `silence`, so that all replies under way are in.
    void settle(Duration silence);

    /// Since the last forget().
    bool has_heard(Byte signal) const;

    /// What the device has printed since then, on one line.
    std::string text_heard() const;

    /// Replies carry no number, so one left over must not be taken for that of the next block.
    void forget();

private:
    bool receive(Duration patience);
    bool ends_in_request() const;

    Link& link_;
    std::deque<Byte> heard_;
    Byte previous_ = 0;
    std::size_t stray_bytes_ = 0;
    bool strayed_ = false;  // since the last forget()
};

}  // namespace canfdcom::flash
