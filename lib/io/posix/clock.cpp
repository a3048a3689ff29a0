#include "io/clock.hpp"

namespace canfdcom {

Timestamp wall_clock() {
    return std::chrono::system_clock::now().time_since_epoch();
}

}  // namespace canfdcom
