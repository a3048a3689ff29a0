#pragma once

#include "provision/configurator.hpp"
#include "provision/maintenance.hpp"
#include "provision/sheet.hpp"
#include "relay/firmware.hpp"
#include "relay/setup.hpp"

namespace canfdcom {

/// What a manual says about upgrading, as lines for the user.
struct BootloaderAdvice {
    std::vector<std::string_view> to_start{};
    std::vector<std::string_view> to_recover{};
};

/// The code that talks to one kind of device, or acts as one. It fills in only what it has.
struct Driver {
    std::string_view after_writing{};  // what a person must do then
    bool takes_command_set = false;    // that its owner writes
    Sheet (*make_sheet)(const Settings&) = nullptr;
    std::unique_ptr<Configurator> (*make_configurator)() = nullptr;
    Snapshot (*read_status)(Link&, const Contact&) = nullptr;
    std::unique_ptr<Maintenance> (*open_maintenance)(Link&, const Contact&) = nullptr;
    void (*check_version)(std::string_view) = nullptr;  // throws UsageError if it cannot be written

    SetupDriver setup{};

    /// Puts what the state file holds, if it keeps one, into the settings.
    std::unique_ptr<Firmware> (*make_firmware)(Settings&, const StateFile&) =
        [](Settings&, const StateFile&) { return std::make_unique<Firmware>(); };
    bool keeps_state = false;

    BootloaderAdvice bootloader{};
};

/// An empty one for a device that is not in the table.
const Driver& driver_of(const Device& device);

/// Those of canfdcom-config that work on the device.
std::vector<std::string_view> commands_of(const Device& device);

}  // namespace canfdcom
