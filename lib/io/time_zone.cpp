#include "io/time_zone.hpp"

#include <ctime>

namespace canfdcom {

using namespace std::chrono;

static_assert(sizeof(std::time_t) == 8, "times after 2038 need -D_TIME_BITS=64");

sys_seconds to_utc(local_seconds time) {
    const local_days day = floor<days>(time);
    const year_month_day date{day};
    std::tm parts{};
    parts.tm_year = int{date.year()} - 1900;
    parts.tm_mon = static_cast<int>(unsigned{date.month()}) - 1;
    parts.tm_mday = static_cast<int>(unsigned{date.day()});
    const hh_mm_ss clock{time - day};
    parts.tm_hour = static_cast<int>(clock.hours().count());
    parts.tm_min = static_cast<int>(clock.minutes().count());
    parts.tm_sec = static_cast<int>(clock.seconds().count());
    parts.tm_isdst = -1;
    return sys_seconds{seconds{std::mktime(&parts)}};
}

local_seconds to_local(sys_seconds time) {
    const std::time_t since_1970 = time.time_since_epoch().count();
    std::tm parts{};
    // Windows knows no local time before 1970.
    if (::localtime_r(&since_1970, &parts) == nullptr)
        return local_seconds{time.time_since_epoch()};
    return local_days{year{parts.tm_year + 1900} / (parts.tm_mon + 1) / parts.tm_mday} +
           hours{parts.tm_hour} + minutes{parts.tm_min} + seconds{parts.tm_sec};
}

}  // namespace canfdcom
