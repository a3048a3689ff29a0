#pragma once

#include <memory>
#include <string>

#include "base/serial_line.hpp"

struct sp_port;

namespace canfdcom {

/// A real serial device, opened by libserialport. Failures throw IoError.
class Uart {
public:
    /// `path` has no links in it; messages use `name`.
    Uart(const std::string& path, std::string name);

    int descriptor() const { return descriptor_; }

    /// With parity, what is read must pass through LineErrorMarks.
    void set_serial_line(const SerialLine& line);
    void drain();
    bool has_unsent_bytes() const;

private:
    void mark_line_errors(bool marked);
    SerialLine read_serial_line();
    void check(int result, std::string_view action) const;

    std::string name_;
    std::unique_ptr<sp_port, void (*)(sp_port*)> port_;
    int descriptor_ = -1;
};

}  // namespace canfdcom
