#pragma once

#include "analysis/live/live_view.hpp"
#include "relay/loop/hub.hpp"

namespace canfdcom {

/// Shows the bus in the view, and transmits the frames that are typed there.
std::unique_ptr<Endpoint> make_live_endpoint(LiveView& view, bool only_watches, Hub& hub);

}  // namespace canfdcom
