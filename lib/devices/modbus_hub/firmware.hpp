#pragma once

#include "devices/modbus_hub/responder.hpp"
#include "relay/converter.hpp"

namespace canfdcom {

/// Answers the hub's configuration protocol for a Converter, and keeps what it sets in a file.
class EmulatedHub {
public:
    /// Puts the state at `state_path`, if there is one, into `settings`, and creates it otherwise.
    /// With an empty path nothing is kept.
    EmulatedHub(Settings& settings, std::string state_path);

    /// We must outlive the converter.
    void attach(Converter& converter);

private:
    void answer(Converter& converter, ByteView packet);
    void save() const;

    std::string state_path_;
    hub::Responder responder_;
};

}  // namespace canfdcom
