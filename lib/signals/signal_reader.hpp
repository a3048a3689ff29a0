#pragma once

#include <map>

#include "can/frame_event.hpp"
#include "signals/decoded.hpp"
#include "signals/j1939_transport.hpp"

namespace canfdcom {

/// Gives the values of a stream of frames. It follows J1939's transfers, on each bus apart.
class SignalReader {
public:
    /// Transfers on further buses give no values.
    static constexpr std::size_t most_buses = 64;

    explicit SignalReader(
        const Database& database,
        J1939Transport::OnFault on_fault = [](FaultKind, const std::string&) {})
        : database_(&database), on_fault_(std::move(on_fault)) {}

    /// The result is valid until the next frame.
    const Decoded& read(const FrameEvent& event);

    /// Only follows the transfers, and returns the message that this frame completes.
    std::optional<J1939Transport::Joined> follow(const FrameEvent& event);

    /// Reports the transfers that are still open.
    void finish();

private:
    const Database* database_;
    J1939Transport::OnFault on_fault_;
    std::map<std::string, J1939Transport, std::less<>> transports_;
    Decoded decoded_;
};

/// Reports broken transfers, once for all the writers and views of a run.
class TransferCheck final : public FrameSink {
public:
    using OnFault =
        std::function<void(FaultKind kind, const std::string& reason, std::uint64_t line)>;

    TransferCheck(const Database& database, const OnFault& on_fault)
        : reader_(database, [this, on_fault](FaultKind kind, const std::string& reason) {
              on_fault(kind, reason, line_);
          }) {}
    TransferCheck(const TransferCheck&) = delete;
    TransferCheck& operator=(const TransferCheck&) = delete;

    void on_frame(const FrameEvent& event) override {
        line_ = event.line;
        reader_.follow(event);
    }
    void on_end() override { reader_.finish(); }

private:
    SignalReader reader_;
    std::uint64_t line_ = 0;
};

/// The newest values that came under one ID. A multiplexed value stays until it comes again.
class LatestValues {
public:
    void update(const Decoded& decoded);

    /// There are several if the ID is that of a transport protocol.
    const std::vector<Decoded>& messages() const { return messages_; }

private:
    std::vector<Decoded> messages_;
};

}  // namespace canfdcom
