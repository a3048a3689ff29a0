#include "signals/j1939_transport.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace canfdcom {
namespace {

constexpr std::uint32_t control_pgn = 0xEC00;
constexpr std::uint32_t packet_pgn = 0xEB00;
constexpr std::size_t bytes_per_packet = 7;

enum Control : Byte {
    request_to_send = 16,
    clear_to_send = 17,
    acknowledgement = 19,
    broadcast = 32,
    abort = 255,
};

// T1 and T2 of the standard. Without them, the end of one transfer could complete another.
constexpr Duration broadcast_timeout = 750ms;
constexpr Duration connection_timeout = 1250ms;

std::uint32_t carried_pgn(ByteView control) {
    return J1939Id::of(load_little_endian(control.subspan(5, 3)) << 8).pgn;
}

std::string describe_route(const J1939Id& id) {
    if (id.destination == J1939Id::everyone) return fmt::format("from {:02X}", id.source);
    return fmt::format("from {:02X} to {:02X}", id.source, id.destination);
}

}  // namespace

std::optional<J1939Transport::Joined> J1939Transport::take(const Frame& frame,
                                                           std::optional<Timestamp> time) {
    now_ = time;
    if (now_ && *now_ > next_expiry_) expire();
    if (!frame.extended || frame.fd || frame.payload().empty()) return std::nullopt;
    const J1939Id id = J1939Id::of(frame.id);
    if (id.pgn == packet_pgn) return on_packet(id, frame.payload());
    if (id.pgn == control_pgn && frame.length == max_classic_length)
        on_control(id, frame.payload());
    return std::nullopt;
}

void J1939Transport::finish() {
    for (Transfer& transfer : transfers_) {
        if (transfer.is_unfinished()) give_up(transfer, FaultKind::incomplete, "the input ends");
    }
}

J1939Transport::Transfer* J1939Transport::find(Byte source, Byte destination) {
    const auto found = std::ranges::find_if(transfers_, [&](const Transfer& transfer) {
        return transfer.id.source == source && transfer.id.destination == destination;
    });
    return found == transfers_.end() ? nullptr : &*found;
}

J1939Transport::Transfer* J1939Transport::find_or_add(const J1939Id& id) {
    if (Transfer* const known = find(id.source, id.destination)) return known;
    if (transfers_.size() < most_transfers) return &transfers_.emplace_back(Transfer{.id = id});
    const auto done = std::ranges::find_if_not(transfers_, &Transfer::is_unfinished);
    if (done != transfers_.end()) {
        done->id = id;
        done->state = Transfer::State::idle;
        return &*done;
    }
    on_fault_(FaultKind::too_long,
              fmt::format("the J1939 transfer {} gives no values: {} others are open",
                          describe_route(id), most_transfers));
    return nullptr;
}

void J1939Transport::on_control(const J1939Id& id, ByteView data) {
    if (data[0] == request_to_send || data[0] == broadcast) return on_announcement(id, data);
    const auto meant = [&](Byte source, Byte destination) {
        Transfer* const transfer = find(source, destination);
        return transfer && transfer->id.pgn == carried_pgn(data) ? transfer : nullptr;
    };
    Transfer* const answered = meant(id.destination, id.source);
    if (data[0] == clear_to_send && answered) on_clear_to_send(*answered, data[1], data[2]);
    if (data[0] == acknowledgement && answered && answered->is_unfinished())
        give_up(*answered, FaultKind::broken_sequence, "the receiver acknowledges the end");
    if (data[0] != abort) return;
    for (Transfer* const transfer : {answered, meant(id.source, id.destination)}) {
        if (!transfer || !transfer->is_unfinished()) continue;
        give_up(*transfer, FaultKind::incomplete,
                fmt::format("{:02X} aborts it with reason {}", id.source, data[1]));
    }
}

void J1939Transport::on_announcement(const J1939Id& id, ByteView data) {
    Transfer* const transfer = find_or_add(id);
    if (!transfer) return;
    if (transfer->is_unfinished()) give_up(*transfer, FaultKind::incomplete, "a new one begins");
    transfer->id.pgn = carried_pgn(data);
    transfer->size = load_little_endian(data.subspan(1, 2));
    transfer->next = 1;
    if (transfer->size == 0 || transfer->packets() != data[3]) {
        transfer->state = Transfer::State::ignored;
        on_fault_(FaultKind::invalid_record,
                  fmt::format("the J1939 transfer of PGN {} {} gives no values: it announces {} "
                              "bytes in {} packets",
                              transfer->id.pgn, describe_route(id), transfer->size, data[3]));
        return;
    }
    transfer->state = Transfer::State::open;
    transfer->data.resize(transfer->size);
    keep_alive(*transfer);
}

void J1939Transport::on_clear_to_send(Transfer& transfer, unsigned count, unsigned first) {
    if (!transfer.is_unfinished()) {
        // The receiver asks again for packets that we have.
        if (count > 0) transfer.state = Transfer::State::ignored;
        return;
    }
    keep_alive(transfer);
    if (count == 0) return;  // the receiver asks for a pause
    if (first == 0 || first > transfer.next) {
        give_up(transfer, FaultKind::broken_sequence,
                fmt::format("the receiver asks for packet {}", first));
        return;
    }
    transfer.next = first;
    transfer.state = Transfer::State::open;
}

std::optional<J1939Transport::Joined> J1939Transport::on_packet(const J1939Id& id, ByteView data) {
    Transfer* const transfer = find_or_add(id);
    if (!transfer) return std::nullopt;
    if (transfer->state == Transfer::State::idle) {
        transfer->state = Transfer::State::ignored;
        on_fault_(FaultKind::broken_sequence,
                  fmt::format("the J1939 transfer {} gives no values: its beginning is missing",
                              describe_route(id)));
    }
    if (transfer->state != Transfer::State::open) return std::nullopt;
    keep_alive(*transfer);

    const std::size_t start = (transfer->next - 1) * bytes_per_packet;
    const std::size_t size = std::min(bytes_per_packet, transfer->size - start);
    if (data[0] != transfer->next || data.size() <= size) {
        if (id.destination != J1939Id::everyone) {
            transfer->state = Transfer::State::stalled;
        } else if (data[0] != transfer->next) {
            give_up(*transfer, FaultKind::broken_sequence, fmt::format("packet {} comes", data[0]));
        } else {
            give_up(*transfer, FaultKind::invalid_record, "a short frame comes");
        }
        return std::nullopt;
    }
    std::copy_n(&data[1], size, &transfer->data[start]);
    if (transfer->next++ < transfer->packets()) return std::nullopt;
    transfer->state = Transfer::State::idle;
    return Joined{transfer->id, transfer->data};
}

void J1939Transport::keep_alive(Transfer& transfer) {
    transfer.expiry.reset();
    if (!now_ || *now_ > Timestamp::max() - connection_timeout) return;
    const bool is_broadcast = transfer.id.destination == J1939Id::everyone;
    transfer.expiry = *now_ + (is_broadcast ? broadcast_timeout : connection_timeout);
    next_expiry_ = std::min(next_expiry_, *transfer.expiry);
}

void J1939Transport::expire() {
    next_expiry_ = Timestamp::max();
    for (Transfer& transfer : transfers_) {
        if (!transfer.is_unfinished() || !transfer.expiry) continue;
        if (*now_ > *transfer.expiry) {
            give_up(transfer, FaultKind::incomplete, "its time runs out");
        } else {
            next_expiry_ = std::min(next_expiry_, *transfer.expiry);
        }
    }
}

void J1939Transport::give_up(Transfer& transfer, FaultKind kind, std::string_view why) {
    transfer.state = Transfer::State::ignored;
    on_fault_(kind, fmt::format("the J1939 transfer of PGN {} {} gives no values: {} while packet "
                                "{} of {} is due",
                                transfer.id.pgn, describe_route(transfer.id), why, transfer.next,
                                transfer.packets()));
}

}  // namespace canfdcom
