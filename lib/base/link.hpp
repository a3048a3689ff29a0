#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/serial_line.hpp"
#include "base/time.hpp"

namespace canfdcom {

/// A blocking connection to a device, for protocols of requests and replies. It is also their
/// clock, so that a fake can test their time-outs without sleeping. Failures throw IoError.
class Link {
public:
    virtual ~Link() = default;

    /// The port, as messages name it.
    virtual std::string name() const = 0;

    /// Returns once all the bytes have left.
    virtual void write(ByteView bytes) = 0;

    /// Returns as soon as there are any bytes, or with none after `timeout`.
    virtual Bytes read(Duration timeout) = 0;

    virtual Instant now() const = 0;

    /// Does nothing on a link that has no serial line, such as TCP.
    virtual void set_serial_line(const SerialLine& line) = 0;
};

}  // namespace canfdcom
