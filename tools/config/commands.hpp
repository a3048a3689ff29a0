#pragma once

#include "options.hpp"

namespace canfdcom::config {

// ports.cpp
ExitStatus run_ports(const Options& options);

// offline.cpp: the other commands that open no port.
ExitStatus run_devices(const Options& options);
ExitStatus run_defaults(const Options& options);
ExitStatus run_commands(const Options& options);
ExitStatus run_check(const Options& options);
ExitStatus run_sheet(const Options& options);

// layouts.cpp
ExitStatus run_layout(const Options& options);

// probe.cpp: an unknown converter.
ExitStatus run_probe(const Options& options);

// provision.cpp: profiles to and from devices.
ExitStatus run_read(const Options& options);
ExitStatus run_diff(const Options& options);
ExitStatus run_apply(const Options& options);

// production.cpp: the same with --units.
ExitStatus compare_units(const Options& options);
ExitStatus apply_to_units(const Options& options);

// operate.cpp: a device's other functions.
ExitStatus run_status(const Options& options);
ExitStatus run_restart(const Options& options);
ExitStatus run_erase(const Options& options);
ExitStatus run_detect(const Options& options);
ExitStatus run_monitor(const Options& options);
ExitStatus run_version(const Options& options);

// unpublished.cpp: conversations that the user supplies.
ExitStatus run_at(const Options& options);
ExitStatus run_replay(const Options& options);

}  // namespace canfdcom::config
