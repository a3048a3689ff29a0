#include "relay/serial_end.hpp"

#include <algorithm>

namespace canfdcom {
namespace {

bool agrees_with(std::optional<std::uint32_t> in_force, std::uint32_t rate) {
    return !in_force || is_same_rate(*in_force, rate);
}

}  // namespace

SerialEnd::SerialEnd(Settings settings, const Context& context)
    : settings_(std::move(settings)),
      outlet_(context.outlet),
      tally_(context.tally),
      medium_(context.medium),
      options_(context.options),
      echo_(options_.echo, medium_, tally_),
      receiver_(*this),
      transmitter_(tally_, medium_) {}

void SerialEnd::on_bytes(ByteView bytes, Instant now) {
    now_ = now;
    const ByteView others = echo_.on_read(bytes, now);
    if (!others.empty()) take_bytes(others);
}

void SerialEnd::on_quiet(Instant time) {
    const ByteView late = echo_.on_quiet(time);
    if (!late.empty()) take_bytes(late);
    if (!echo_.holds_bytes()) receiver_.on_quiet(time);
}

void SerialEnd::on_end_of_datagram() {
    if (const Deadline gap_end = receiver_.deadline(); gap_end && needs_gaps_) on_quiet(*gap_end);
}

Deadline SerialEnd::quiet_deadline() const {
    return earliest({echo_.deadline(), echo_.holds_bytes() ? Deadline{} : receiver_.deadline()});
}

void SerialEnd::drop_unsent() {
    transmitter_.release();
    tally_.drop(Direction::sent, Drop::unsent, outgoing().clear());
}

Reading SerialEnd::reading_for(Role role) const {
    const Flow flow = role == Role::host ? Flow::from_can : Flow::to_can;
    const Conversion conversion = settings_.conversion(role);
    const auto [framing, has_id, is_stream] = wire_of(conversion, flow);
    // If records state their length, a gap only releases whole ones, so a host need not wait for
    // it.
    const bool prompt = role == Role::host && framing == Framing::content;
    // A fixed record is judged by the header after it, which a real line brings a little later.
    const bool looks_ahead = prompt && conversion.mode->record_size > 0;
    const Duration next_header = looks_ahead ? settings_.serial.time_of(5) + 1ms : 0ms;
    return {.make_decoder = std::bind_front(decoders_for(conversion), flow),
            .framing = framing,
            .gap = !prompt                   ? gap_to_read(settings_, medium_)
                   : medium_ == Medium::uart ? next_header
                                             : 0ms,
            .trickle_gap = looks_ahead ? std::max<Duration>(next_header, 10ms) : 0ms,
            .drops_remains = prompt,
            .needs_gaps = framing == Framing::gap && !is_stream};
}

bool SerialEnd::request_bitrate(std::uint32_t rate) {
    return SerialEnd::runs_at(rate);
}

bool SerialEnd::runs_at(std::uint32_t rate) const {
    return agrees_with(bitrate(), rate);
}

bool SerialEnd::request_data_bitrate(std::uint32_t rate) {
    return (!settings_.mode || settings_.mode->carries_fd()) &&
           agrees_with(settings_.data_bitrate, rate);
}

}  // namespace canfdcom
