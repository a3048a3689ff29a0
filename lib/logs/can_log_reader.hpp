#pragma once

#include <memory>

#include "base/bytes.hpp"
#include "logs/log_options.hpp"
#include "logs/log_sink.hpp"

namespace canfdcom {

/// Reads a CAN log of any format that we know, in any encoding, with or without gzip, from blocks
/// of any size. The content tells the format. A frame is passed on as soon as its line is complete.
///
/// feed() throws UsageError for a kind of file that we cannot read, such as MDF. finish() throws
/// it if the log lacks the chosen bus, or is a packet capture without CAN frames.
class CanLogReader {
public:
    explicit CanLogReader(LogSink& sink, const LogOptions& options = {});
    ~CanLogReader();

    void feed(ByteView block);
    void finish();

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace canfdcom
