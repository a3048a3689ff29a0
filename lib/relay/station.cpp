#include "relay/station.hpp"

#include <cmath>

namespace canfdcom {
namespace {

bool agrees_with(std::optional<std::uint32_t> in_force, std::uint32_t rate) {
    return !in_force || std::abs(static_cast<double>(rate) / *in_force - 1) < 0.005;
}

}  // namespace

Station::Station(Settings settings, const Surroundings& surroundings)
    : settings_(std::move(settings)),
      outlet_(surroundings.outlet),
      tally_(surroundings.tally),
      medium_(surroundings.medium),
      receiver_(*this),
      transmitter_(tally_, medium_) {}

Reading Station::reading_for(Role role) const {
    const Flow flow = role == Role::host ? Flow::from_can : Flow::to_can;
    const Conversion conversion = settings_.conversion(*settings_.mode, role);
    const Framing framing = framing_of(conversion, flow);
    const bool is_stream = conversion.mode == Mode::transparent && flow == Flow::to_can;
    // A host takes a drained port for a gap, since that only releases what is whole.
    const bool prompt = role == Role::host && framing == Framing::content;
    return {.make_decoder = [conversion, flow](
                                FrameSink& sink) { return make_decoder(conversion, flow, sink); },
            .framing = framing,
            .gap = prompt ? 0ms : gap_to_read(settings_, medium_),
            .drops_remains = prompt,
            .needs_gaps = framing == Framing::gap && !is_stream};
}

bool Station::request_bitrate(std::uint32_t rate) {
    return agrees_with(settings_.effective_bitrate(), rate);
}

bool Station::request_data_bitrate(std::uint32_t rate) {
    return (!settings_.mode || carries_fd(*settings_.mode)) &&
           agrees_with(settings_.data_bitrate, rate);
}

}  // namespace canfdcom
