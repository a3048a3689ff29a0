#include "flash/sender.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom::flash {
namespace {

using Reply = Listener::Reply;

/// How long a receiver that was only slow may take to answer the second copy of a block too.
constexpr Duration late_reply_time = 500ms;

bool is_refusal(Reply reply) {
    return reply == Reply::refused || reply == Reply::asked_again;
}

}  // namespace

void Sender::send(std::string_view name, ByteView image, const OnProgress& on_progress) {
    try {
        if (options_.protocol == Protocol::ymodem) send_header(name, image.size());
        send_data(image, on_progress);
        deliver({&control::end_of_file, 1}, "the end of the file");
    } catch (const Cancelled&) {
        throw;
    } catch (const IoError&) {
        cancel();
        throw;
    }
}

bool Sender::close() {
    if (options_.protocol != Protocol::ymodem) return true;
    try {
        if (!listener_.await_next_request(options_.timeout)) return false;
        // Only a refusal is worth a repeat. After silence the new firmware may be listening.
        Reply reply = Reply::refused;
        for (unsigned tries = 0; is_refusal(reply) && tries <= options_.retries; ++tries) {
            reply = listener_.exchange(closing_block(check_), options_.timeout);
        }
        return reply == Reply::accepted;
    } catch (const Cancelled&) {
        throw;
    } catch (const IoError&) {
        return false;
    }
}

std::string Sender::last_words() {
    try {
        listener_.settle(request_silence);
    } catch (const IoError&) {  // NOLINT(bugprone-empty-catch)
        // The transfer is over, and the new firmware may be running.
    }
    return listener_.text_heard();
}

void Sender::send_header(std::string_view name, std::size_t size) {
    deliver(header_block(name, size, check_), "the header");
    // Now that it knows the size, a bootloader may erase its flash before it asks again.
    if (!listener_.await_next_request(options_.timeout * (options_.retries + 1))) {
        throw IoError(fmt::format("{}: the receiver accepted the header but did not ask for data",
                                  link_.name()),
                      {"try-xmodem"});
    }
}

void Sender::send_data(ByteView image, const OnProgress& on_progress) {
    Bytes block;
    for (std::size_t number = 1; acknowledged_ < image.size(); ++number) {
        const std::size_t size =
            next_block_size(options_.protocol, check_, image.size() - acknowledged_);
        block = data_block(number, image.subspan(acknowledged_, size), check_);
        deliver(block, fmt::format("block {}", number));
        acknowledged_ += size;
        on_progress(acknowledged_);
    }
    if (repeats_ > 0) make_sure_of(block);
}

/// A surplus ACK may have left us one reply ahead. The receiver would notice any block that it
/// missed by the number of the next, but nothing follows the last.
void Sender::make_sure_of(ByteView last_block) {
    listener_.await_late_replies(late_reply_time);
    const bool is_refused = listener_.has_heard(control::nak);
    if (!is_refused && !listener_.ends_in_request()) return;
    ++repeats_;
    if (!is_refused) {
        // It may only have grown impatient. Then it answers NAK, to a block that it already has.
        const Reply reply = listener_.exchange(last_block, options_.timeout);
        if (reply == Reply::accepted || reply == Reply::refused) return;
    }
    deliver(last_block, "the last block");
}

void Sender::deliver(ByteView bytes, std::string_view what) {
    const bool is_end = bytes.front() == control::end_of_file;
    // Many receivers refuse the first end of file, to be sure that it was no noise.
    const unsigned free_tries = is_end ? 2 : 1;
    const unsigned most_tries = free_tries + options_.retries;
    bool timed_out = false;
    Reply reply = Reply::none;
    for (unsigned tries = 1; tries <= most_tries; ++tries) {
        if (tries > free_tries) ++repeats_;
        reply = listener_.exchange(bytes, options_.timeout);
        if (reply == Reply::accepted) {
            // Each copy may get its own ACK, which must not count for the next block.
            if (tries > 1 && !is_end)
                listener_.await_late_replies(timed_out ? late_reply_time : request_silence);
            return;
        }
        timed_out |= reply == Reply::none;
    }
    throw IoError(fmt::format("{}: {} {} (sent {}); check the cable{}", link_.name(),
                              is_refusal(reply) ? "the receiver refused" : "no reply to", what,
                              count_of(most_tries, "time"),
                              acknowledged_ == 0 ? "" : " and the device's power"),
                  {acknowledged_ == 0 ? "check-protocol" : ""});
}

void Sender::cancel() {
    // Two are enough; the others allow for noise, and for receivers that want more.
    const Bytes signal(8, control::cancel);
    try {
        link_.write(signal);
    } catch (const IoError&) {  // NOLINT(bugprone-empty-catch)
        // The first failure is the one to report.
    }
}

}  // namespace canfdcom::flash
