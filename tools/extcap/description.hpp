#pragma once

#include <string>
#include <string_view>

// What Wireshark asks before it captures, in the grammar of extcap(4).

namespace canfdcom::extcap {

inline constexpr std::string_view interface_name = "canfdcom";

/// The entry of a list that stands for leaving the option out.
inline constexpr std::string_view no_choice = "unset";

std::string describe_interfaces();
std::string describe_link_types();
std::string describe_options();

}  // namespace canfdcom::extcap
