#pragma once

#include "codec/detect/detector.hpp"
#include "relay/bitrate_search.hpp"
#include "relay/diagnosis.hpp"
#include "relay/serial_end.hpp"
#include "relay/setup.hpp"
#include "settings/allow_filter.hpp"

namespace canfdcom {

/// The host of a converter that is attached at the port. Without a mode it only receives.
class Host final : public SerialEnd, ModeDetector::Listener {
public:
    Host(Settings settings, const Context& context, const SetupDriver& driver);

    std::optional<std::uint32_t> bitrate() const override {
        return bitrate_ ? bitrate_ : SerialEnd::bitrate();
    }
    Flow written_flow() const override { return Flow::to_can; }
    void on_connected() override;
    void on_disconnected() override;
    void on_written(ByteView record, unsigned frames, Instant now) override;
    void on_bus_frame(const Frame& frame, std::uint64_t line, Instant now) override;
    void tick(Instant now) override;
    Deadline tick_deadline() const override;
    bool is_set_up() const override { return is_adapter_ready() && !search_; }
    bool is_searching() const override { return search_.has_value(); }
    bool is_limited_by_baud() const override { return was_set_up_ && !setup_->ignores_baud(); }
    Bytes closing_command() const override { return setup_->closing_command(); }
    void stop() override;

    bool runs_at(std::uint32_t rate) const override;
    bool can_be_silenced() const override { return setup_->can_silence(); }
    bool request_bitrate(std::uint32_t rate) override;
    void request_silence(bool silent) override;

private:
    bool is_silent() const { return settings_.listen_only || asked_for_silence_ || search_; }
    Settings wanted() const;
    void start_detecting();
    void forget_adapter();
    void set_up_again();
    bool is_adapter_ready() const { return is_connected_ && !setup_is_due_ && setup_->is_done(); }
    bool can_start_setup() const {
        return setup_is_due_ && setup_->is_done() && outgoing().empty();
    }
    void follow_setup();
    void follow_search();
    void set_bitrate(std::uint32_t rate);
    void end_stream();
    void warn_if_acknowledging();
    void tell_once(const Message& message);

    void take_bytes(ByteView bytes) override;
    void on_damage(const Damage& damage) override;
    void on_frame(const FrameEvent& event) override;
    void on_packet(const Record& record) override;
    void on_detected(const Conversion& conversion, bool provisional) override;
    void on_undetected(const Message& reason) override;

    const SetupDriver driver_;
    AllowFilter filter_;
    std::unique_ptr<ModeDetector> detector_;
    bool detected_ = false;
    std::string last_detection_message_;
    bool warned_of_acknowledging_ = false;
    bool warned_of_filter_ = false;
    Diagnosis diagnosis_{settings_, tally_};
    std::optional<BitrateSearch> search_;

    // What a client or the search has asked for since the start.
    std::optional<std::uint32_t> bitrate_;
    bool asked_for_silence_ = false;

    std::unique_ptr<Setup> setup_;
    bool is_connected_ = false;
    bool setup_is_due_ = false;
    bool was_set_up_ = false;  // on this link
};

}  // namespace canfdcom
