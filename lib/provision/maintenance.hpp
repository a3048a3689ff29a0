#pragma once

#include "base/bytes.hpp"
#include "provision/reports.hpp"

namespace canfdcom {

/// The functions of a unit beyond its settings. Failures throw IoError.
class Maintenance {
public:
    virtual ~Maintenance() = default;

    virtual void restart() = 0;
    virtual void erase() = 0;
    virtual std::string read_version() = 0;
    virtual void write_version(std::string_view version) = 0;  // and reads it back

    virtual void set_detecting(bool on) = 0;
    virtual std::optional<Facts> detected_node() = 0;

    virtual void set_monitoring(bool on) = 0;
    virtual Bytes monitored_frames() = 0;

    /// How many requests had to be sent again.
    virtual std::uint64_t retries() const = 0;
};

}  // namespace canfdcom
