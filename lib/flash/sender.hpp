#pragma once

#include <functional>
#include <string>

#include "flash/listener.hpp"

namespace canfdcom::flash {

struct TransferOptions {
    Protocol protocol = Protocol::ymodem;
    Duration timeout = 10s;  // for each reply
    unsigned retries = 10;   // for each block
};

/// Sends one image by XMODEM or YMODEM. It sends none of it until the receiver has asked.
class Sender {
public:
    /// Told how many bytes have been acknowledged.
    using OnProgress = std::function<void(std::size_t)>;

    Sender(Link& link, const TransferOptions& options)
        : link_(link), listener_(link), options_(options) {}

    /// `keys` lead out of the bootloader's menu. Throws IoError if no request comes.
    void await_request(Duration timeout, ByteView keys = {}) {
        check_ = listener_.await_first_request(timeout, keys);
    }

    /// Returns once the receiver has acknowledged every block and the end of the file. Otherwise it
    /// cancels the transfer and throws IoError.
    void send(std::string_view name, ByteView image, const OnProgress& on_progress);

    /// Ends a YMODEM session, and says whether the receiver took part: some start the new firmware
    /// first. Throws Cancelled if the receiver rejects the image even now.
    bool close();

    /// Text that came with or after the last reply. A bootloader may give its verdict so.
    std::string last_words();

    Check check() const { return check_; }
    std::size_t acknowledged() const { return acknowledged_; }
    unsigned repeats() const { return repeats_; }

private:
    void send_header(std::string_view name, std::size_t size);
    void send_data(ByteView image, const OnProgress& on_progress);
    void make_sure_of(ByteView last_block);
    void deliver(ByteView bytes, std::string_view what);
    void cancel();

    Link& link_;
    Listener listener_;
    TransferOptions options_;
    Check check_ = Check::crc;
    std::size_t acknowledged_ = 0;
    unsigned repeats_ = 0;
};

}  // namespace canfdcom::flash
