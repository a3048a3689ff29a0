#include "relay/slcan_adapter.hpp"

#include "base/hex.hpp"
#include "base/strings.hpp"
#include "codec/mode.hpp"
#include "codec/modes/table.hpp"
#include "timing/sja1000.hpp"

namespace canfdcom {
namespace {

std::optional<std::string_view> answer_to_query(std::string_view command) {
    if (command == "V") return "V0101\r";
    if (command == "v") return "v0101\r";
    if (command == "N") return "NCFDC\r";
    if (command == "F") return "F00\r";  // no converter reports bus errors
    return std::nullopt;
}

std::string why_refused(char letter) {
    const bool sets_rate = letter == 'S' || letter == 's' || letter == 'Y';
    return sets_rate ? ": the bit rate stays as it was" : "";
}

}  // namespace

SlcanAdapter::SlcanAdapter(CanController& controller, Tally& tally, Channel at_start)
    : controller_(controller),
      tally_(tally),
      at_start_(at_start),
      channel_(at_start),
      encoder_(make_encoder({.mode = &modes::slcan}, Flow::from_can, *this)) {}

std::string SlcanAdapter::answer(ByteView line) {
    const std::string_view command = as_text(line).substr(0, as_text(line).find_first_of("\r\n\a"));
    if (command.empty()) return {};
    if (const auto reply = answer_to_query(command)) return std::string(*reply);
    if (obey(command[0], command.substr(1))) return "\r";
    // Most clients never look at the reply, and would go on in the belief that it was done.
    if (++refusals_ <= Tally::most_messages_of_a_kind) {
        tally_.warn("refused the SLCAN command " + cite(command) + why_refused(command[0]));
    }
    return std::string(refusal);
}

bool SlcanAdapter::obey(char letter, std::string_view value) {
    const std::optional<std::uint32_t> number = parse_hex_number(value);
    switch (letter) {
        case 'O': open(asked_for_silence_ ? Channel::listening : Channel::open); return true;
        case 'L': open(Channel::listening); return true;
        case 'C': channel_ = Channel::closed; return true;
        case 'S': return number && set_bitrate(*number);
        case 's':
            return number && value.size() == 4 &&
                   controller_.request_bitrate(
                       sja1000::from_btr(static_cast<sja1000::Btr>(*number)).rounded_bitrate());
        case 'Y': return number > 0U && controller_.request_data_bitrate(*number * 1'000'000);
        case 'Z':
            if (!number || *number > 1) return false;
            stamps_ = *number == 1;
            return true;
        case 'M':
            if (value == "0" || value == "1") asked_for_silence_ = value == "1";
            // Any acceptance code will do, because the only mask that is taken ignores every bit.
            return value == "0" || value == "1" || value.size() == 8;
        case 'm': return number == 0xFFFFFFFF;
        default: return false;
    }
}

bool SlcanAdapter::set_bitrate(unsigned code) {
    // python-can adds S9, and means 750k by S7.
    if (code == 9) return controller_.request_bitrate(83'333);
    if (code >= slcan::bitrates.size()) return false;
    return controller_.request_bitrate(slcan::bitrates[code]) ||
           (code == 7 && controller_.request_bitrate(750'000));
}

void SlcanAdapter::open(Channel channel) {
    channel_ = channel;
    controller_.request_silence(channel == Channel::listening);
}

ByteView SlcanAdapter::report(const Frame& frame, Timestamp time) {
    encoder_->encode(frame, 0);
    if (stamps_) {
        const auto stamp = static_cast<unsigned>(time % 1min / 1ms);
        line_.pop_back();
        for (const unsigned shift : {12, 8, 4, 0}) line_.push_back(hex_digits[stamp >> shift & 15]);
        line_.push_back('\r');
    }
    return line_;
}

void SlcanAdapter::reset() {
    channel_ = at_start_;
    stamps_ = asked_for_silence_ = false;
}

}  // namespace canfdcom
