#pragma once

#include "io/clock.hpp"
#include "io/port.hpp"

namespace canfdcom {

/// The clock, the waiting and the ports of an event loop. A test puts its own in their place.
class Environment {
public:
    Environment() = default;
    Environment(const Environment&) = delete;
    Environment& operator=(const Environment&) = delete;
    virtual ~Environment() = default;

    virtual Instant now() const { return canfdcom::now(); }
    virtual Timestamp wall_clock() const { return canfdcom::wall_clock(); }

    virtual void wait_for(std::span<Watch> watches, Deadline deadline) {
        canfdcom::wait_for(watches, deadline);
    }
    virtual Watch glance_at(Watch watch) { return canfdcom::glance_at(watch); }
    virtual bool stop_requested() const { return canfdcom::stop_requested(); }

    virtual std::unique_ptr<Port> open_port(const PortAddress& address, const SerialLine& line) {
        return canfdcom::open_port(address, line);
    }
    virtual std::unique_ptr<PortServer> open_server(const PortAddress& address) {
        return canfdcom::open_server(address);
    }
};

}  // namespace canfdcom
