// Working out a log's patterns, and then all that sums up or selects its frames.

#include "analysis/history/comparison.hpp"
#include "analysis/history/summary.hpp"
#include "analysis/history/time_selection.hpp"
#include "base/error.hpp"
#include "frame_promises.hpp"
#include "logs/can_log_reader.hpp"

namespace canfdcom {
namespace {

struct Views final : LogSink {
    void on_frame(const FrameEvent& event) override {
        require_valid(event.frame);
        whole.on_frame(event);
        copy.on_frame(event);
        selection.on_frame(event);
    }

    void on_fault(FaultKind kind, const Message& /*reason*/, std::uint64_t /*line*/) override {
        whole.add_fault(kind);
    }
    void on_note(const Message& /*text*/, std::uint64_t /*line*/) override {}

    BusHistory whole{false};
    BusHistory copy{false};
    BusHistory part{false};
    TimeSelection selection{{.since = Moment{Moment::Kind::time_of_day, 1h},
                             .until = Moment{Moment::Kind::after_first, 24h},
                             .around = {},
                             .window = {}},
                            part};
};

void check(ByteView log) {
    Views views;
    CanLogReader reader(views);
    reader.feed(log);
    reader.finish();
    StringOutput output;
    write_summary(views.whole, output);
    write_differences(views.whole, views.part, output);
    require(write_differences(views.whole, views.copy, output) == 0,
            "a log does not differ from itself");
}

}  // namespace
}  // namespace canfdcom

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        canfdcom::check({data, size});
    } catch (const canfdcom::UsageError&) {
        return 0;
    }
    return 0;
}
