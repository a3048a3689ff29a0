#pragma once

#include "cli/settings_options.hpp"
#include "timing/report.hpp"
#include "timing/sja1000.hpp"
#include "timing/zlg_timing.hpp"

namespace canfdcom::bittiming {

enum class Format { text, btr, zlg, json, ip_link, slcan, registers };

struct PhaseOptions {
    std::optional<double> sample_point;
    std::optional<unsigned> sjw;
};

struct Options {
    std::string rate;
    std::optional<std::uint32_t> bitrate;  // the same, given as a flag
    const Controller* controller = nullptr;
    PhaseOptions nominal;
    PhaseOptions data;
    bool triple_sample = false;
    std::optional<std::uint32_t> crystal;
    std::optional<std::uint32_t> clock;
    bool all = false;
    bool preset = false;
    std::optional<std::string> btr;
    std::optional<std::string> registers;
    std::optional<zlg::ParsedString> zlg;
    std::optional<std::size_t> length;
    Format format = Format::text;
    SettingsOptions settings;
};

/// The device whose manual has presets and bus lengths.
const Device& device_with_tables();

/// `; did you mean 500k?` for a rate of 500, and nothing for one that needs no unit.
std::string suggest_unit(std::uint32_t rate);

void declare(Command& command, Options& options);

/// What the options come to, together with the profile and the device.
struct Request {
    Settings settings;  // with the rates or the BTR value, from wherever they came
    const Controller* controller = nullptr;
    std::uint32_t clock = 0;
};

/// Throws UsageError for options that contradict each other, or that would be ignored.
Request resolve(const Options& options);

}  // namespace canfdcom::bittiming
