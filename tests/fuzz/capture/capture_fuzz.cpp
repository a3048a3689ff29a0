// A file for canfdcom-decode. Its length chooses the options, so any capture is a seed.

#include "analysis/analysis.hpp"
#include "base/error.hpp"
#include "codec/modes/table.hpp"
#include "frame_promises.hpp"
#include "logs/frame_writer.hpp"

namespace canfdcom {
namespace {

class Checker final : public Report {
public:
    explicit Checker(FrameFormat format)
        : writer_(make_frame_writer({.format = format}, output_)) {}

private:
    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        writer_->on_frame(event);
    }

    void on_damage(const Damage& damage, const Location& /*where*/) override {
        require(!damage.reason.empty(), "damage has a reason");
    }

    void on_fault(FaultKind /*kind*/, const Message& reason, std::uint64_t /*line*/) override {
        require(!reason.text.empty(), "a fault has a reason");
    }

    void on_packet(const Record& /*record*/, const Location& /*where*/) override {}
    void on_mode(const Conversion& /*conversion*/, bool /*provisional*/) override {}
    void on_note(const Message& /*text*/, std::uint64_t /*line*/) override {}

    StringOutput output_;
    std::unique_ptr<FrameSink> writer_;
};

void decode(ByteView capture) {
    constexpr std::array modes = {&modes::usbcan, &modes::transparent_id, &modes::modbus,
                                  &modes::fixed13};
    const std::size_t choice = capture.size();
    AnalysisOptions options;
    options.capture.most_repeated_bytes = 1024;  // keeps each run short
    options.detects_mode = choice % 2 == 0;
    if (!options.detects_mode) options.conversion.mode = modes[choice / 2 % modes.size()];
    if (choice % 3 == 0) options.gap = 5ms;
    Checker checker(static_cast<FrameFormat>(choice % std::to_underlying(FrameFormat::live)));
    Analysis analysis(options, checker);
    const bool is_live = choice % 7 == 0;
    while (!capture.empty()) {
        const std::size_t size = is_live ? std::min<std::size_t>(37, capture.size()) : choice;
        analysis.feed(capture.first(size));
        capture = capture.subspan(size);
        if (is_live) analysis.rest(Pause::silence);
    }
    analysis.finish();
}

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        canfdcom::decode({data, size});
    } catch (const canfdcom::UsageError&) {
        return 0;
    }
    return 0;
}
