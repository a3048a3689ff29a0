#include "provision/listening.hpp"

namespace canfdcom {

Bytes read_before(Link& link, Instant deadline) {
    const Duration left = deadline - link.now();
    return left > Duration{} ? link.read(left) : Bytes{};
}

Bytes listen_for(Link& link, Duration duration) {
    const Instant deadline = link.now() + duration;
    Bytes heard;
    while (link.now() < deadline) {
        const Bytes more = read_before(link, deadline);
        if (heard.size() < longest_reply) append(heard, more);
    }
    return heard;
}

Bytes read_until_quiet(Link& link, Duration quiet, Duration limit) {
    const Instant deadline = link.now() + limit;
    Bytes heard;
    while (heard.size() < longest_reply) {
        const Bytes more = link.read(quiet);
        append(heard, more);
        if (more.empty() || link.now() >= deadline) break;
    }
    return heard;
}

}  // namespace canfdcom
