#pragma once

#include <deque>
#include <string>

#include "base/error.hpp"
#include "base/link.hpp"
#include "flash/echo_filter.hpp"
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
    enum class Reply {
        accepted,
        refused,      // with NAK
        asked_again,  // with `C`, which is how ST's bootloader and U-Boot refuse
        none,
    };

    explicit Listener(Link& link) : link_(link) {}

    /// Types `keys`, if there are any, and waits for one `C` or NAK with silence on both sides.
    /// Throws IoError if none comes.
    Check await_first_request(Duration timeout, ByteView keys = {});

    /// Whether YMODEM's next request came, which may follow an ACK or a line of text at once.
    bool await_next_request(Duration timeout);

    /// Writes the bytes and waits for the reply. If the line returns them, they are passed over.
    Reply exchange(ByteView bytes, Duration timeout);

    /// Waits until the line has been quiet for `silence`, so that all replies under way are in.
    void settle(Duration silence);

    /// settle(), but a request ends it: a receiver that keeps asking soon gives up.
    void await_late_replies(Duration silence);

    /// Since the last exchange() began.
    bool has_heard(Byte signal) const;
    bool ends_in_request() const;

    /// What the device has printed since then, on one line.
    std::string text_heard() const;

private:
    /// Replies carry no number, so one left over must not be taken for that of the next block.
    void forget();
    void type(ByteView keys);
    Reply await_reply(Duration timeout);
    bool receive(Duration timeout);

    Link& link_;
    EchoFilter echo_;
    std::deque<Byte> heard_;
    Byte previous_ = 0;
    std::size_t stray_bytes_ = 0;
    bool strayed_ = false;  // since the last forget()
};

}  // namespace canfdcom::flash
