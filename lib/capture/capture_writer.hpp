#pragma once

#include "base/bytes.hpp"
#include "base/output.hpp"
#include "base/time.hpp"

namespace canfdcom {

/// Writes the bridge's --capture format: a line for each read or write of the port.
class CaptureWriter {
public:
    explicit CaptureWriter(Output& output);

    void received(ByteView bytes, Timestamp time) { write("RX", bytes, time); }
    void sent(ByteView bytes, Timestamp time) { write("TX", bytes, time); }
    void link_lost();

private:
    void write(std::string_view direction, ByteView bytes, Timestamp time);

    Output& output_;
};

}  // namespace canfdcom
