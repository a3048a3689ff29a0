#include "logs/writers/put.hpp"
#include "logs/writers/writers.hpp"
#include "signals/signal_reader.hpp"

namespace canfdcom {
namespace {

class SignalWriter final : public FrameSink {
public:
    SignalWriter(const Database& database, Output& output) : signals_(database), output_(output) {
        output_.write(signal_csv_header);
    }

    void on_frame(const FrameEvent& event) override {
        std::array<char, 64> time{};
        char* const end = event.time ? put_seconds(time.data(), *event.time) : time.data();
        write_csv_rows(output_, {time.data(), end}, signals_.read(event));
    }

private:
    SignalReader signals_;
    Output& output_;
};

}  // namespace

std::unique_ptr<FrameSink> make_signal_writer(const Database& database, Output& output) {
    return std::make_unique<SignalWriter>(database, output);
}

}  // namespace canfdcom
