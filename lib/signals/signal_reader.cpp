#include "signals/signal_reader.hpp"

#include <algorithm>

namespace canfdcom {

const Decoded& SignalReader::read(const FrameEvent& event) {
    const Frame& frame = event.frame;
    if (const auto joined = follow(event)) {
        decoded_.read(database_->find(joined->id), joined->data);
        if (decoded_.message != nullptr) return decoded_;
    }
    decoded_.read(database_->find(frame.id, frame.extended), frame.payload());
    return decoded_;
}

std::optional<J1939Transport::Joined> SignalReader::follow(const FrameEvent& event) {
    if (!database_->has_j1939()) return std::nullopt;
    auto transport = transports_.find(event.bus);
    if (transport == transports_.end()) {
        if (transports_.size() == most_buses) return std::nullopt;
        transport = transports_.try_emplace(std::string(event.bus), on_fault_).first;
    }
    return transport->second.take(event.frame, event.time);
}

void SignalReader::finish() {
    for (auto& [bus, transport] : transports_) transport.finish();
}

void LatestValues::update(const Decoded& decoded) {
    if (decoded.message == nullptr) return;
    const auto known = std::ranges::find(messages_, decoded.message, &Decoded::message);
    if (known == messages_.end()) return messages_.push_back(decoded);
    std::vector<SignalValue>& values = known->values;
    std::erase_if(values, [](const SignalValue& value) { return !value.signal->multiplexer; });
    for (const SignalValue& value : decoded.values) {
        const auto place = std::ranges::lower_bound(values, value.signal, {}, &SignalValue::signal);
        if (place != values.end() && place->signal == value.signal) {
            *place = value;
        } else {
            values.insert(place, value);
        }
    }
}

}  // namespace canfdcom
