#include "codec/modes/modbus/modbus_slave.hpp"

#include <algorithm>
#include <utility>

#include "codec/modes/modbus/modbus_finder.hpp"
#include "codec/modes/modbus/modbus_rtu.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t most_registers = 4;

enum Function : Byte {
    read_holding = 0x03,
    read_input = 0x04,
    write_single = 0x06,
    write_multiple = 0x10,
};

class RequestFinder final : public modbus::MessageFinder {
public:
    using MessageFinder::MessageFinder;

private:
    void on_message(const Record& message) override { sink().on_packet(message); }
};

// The data of each of the four functions starts with two words.
constexpr std::size_t two_words = 4;

std::uint32_t register_in(ByteView data) {
    return load_big_endian(data.first(2));
}

/// The size of the registers that a request counts, or 0 if the count is not allowed.
std::size_t counted_bytes(ByteView data) {
    const std::size_t count = load_big_endian(data.subspan(2, 2));
    return count <= most_registers ? 2 * count : 0;
}

}  // namespace

std::unique_ptr<Decoder> ModbusSlave::make_decoder(const Conversion& conversion,
                                                   DecoderSink& sink) {
    return std::make_unique<RequestFinder>(conversion, sink);
}

ModbusSlave::ModbusSlave(SlaveSettings settings)
    : settings_(std::move(settings)), received_(settings_.receive.size()) {}

ModbusSlave::Outcome ModbusSlave::serve(ByteView request) {
    const Byte address = request[0];
    const Byte function = request[1];
    Outcome outcome;
    // An exception is a reply, perhaps our own as an RS-485 echo; answering it would never end.
    if ((address != settings_.address && address != modbus::broadcast_address) ||
        function >= modbus::exception_bit)
        return outcome;

    const ByteView data = request.subspan(2, request.size() - 2 - modbus::crc_size);
    reply_ = {address, function};
    Exception exception = Exception::function;
    if (function == read_holding || function == read_input)
        exception = read_registers(data, outcome);
    if (function == write_single) exception = write_register(data, outcome);
    if (function == write_multiple) exception = write_registers(data, outcome);
    outcome.is_unmapped = exception == Exception::address;
    if (exception != Exception::none) {
        reply_ = {address, static_cast<Byte>(function | modbus::exception_bit),
                  static_cast<Byte>(exception)};
    }
    modbus::append_crc(reply_);
    if (address != modbus::broadcast_address) outcome.reply = reply_;
    return outcome;
}

ModbusSlave::Exception ModbusSlave::read_registers(ByteView data, Outcome& outcome) {
    const std::size_t size = data.size() == two_words ? counted_bytes(data) : 0;
    if (size == 0) return Exception::value;
    const auto entry = std::ranges::find(settings_.receive, register_in(data),
                                         &SlaveSettings::ReceiveEntry::first_register);
    if (entry == settings_.receive.end()) return Exception::address;
    outcome.polled_id = entry->id;
    reply_.push_back(static_cast<Byte>(size));
    append(reply_, ByteView{received_[entry - settings_.receive.begin()]}.first(size));
    return Exception::none;
}

ModbusSlave::Exception ModbusSlave::write_register(ByteView data, Outcome& outcome) {
    return data.size() == two_words ? send(data, data.subspan(2), outcome) : Exception::value;
}

ModbusSlave::Exception ModbusSlave::write_registers(ByteView data, Outcome& outcome) {
    if (data.size() <= two_words + 1) return Exception::value;
    const ByteView values = data.subspan(two_words + 1);
    const bool consistent =
        values.size() == counted_bytes(data) && values.size() == data[two_words];
    return consistent ? send(data, values, outcome) : Exception::value;
}

ModbusSlave::Exception ModbusSlave::send(ByteView data, ByteView values, Outcome& outcome) {
    const auto entry = std::ranges::find(settings_.send, register_in(data),
                                         &SlaveSettings::SendEntry::first_register);
    if (entry == settings_.send.end()) return Exception::address;
    Frame& frame = outcome.frame.emplace(entry->frame);
    frame.data = {};
    std::ranges::copy(values, frame.data.begin());
    append(reply_, data.first(two_words));
    return Exception::none;
}

bool ModbusSlave::store(const Frame& frame) {
    if (frame.fd || frame.remote) return false;
    bool mapped = false;
    for (std::size_t i = 0; i < received_.size(); ++i) {
        if (settings_.receive[i].id != frame.id) continue;
        received_[i] = {};
        std::ranges::copy(frame.payload(), received_[i].begin());
        mapped = true;
    }
    return mapped;
}

}  // namespace canfdcom
