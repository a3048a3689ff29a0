#include "capture/packets/source_choice.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t most_listed = 12;

/// A source that does not decode in this many bytes is not the converter.
constexpr std::uint64_t enough_to_dismiss = 8192;

}  // namespace

bool SourceChoice::is_wanted(const std::vector<std::string>& names) const {
    return options_.port.empty() || std::ranges::contains(names, to_lower(options_.port));
}

Source* SourceChoice::open(Source source) {
    // Those that --port rules out are kept only to be named.
    if (!is_wanted(source.names)) {
        source.state = Source::State::dismissed;
        if (sources_.size() > most_listed) return nullptr;
    }
    if (sources_.size() < most_sources) return &sources_.emplace_back(std::move(source));
    if (!std::exchange(told_of_limit_, true)) {
        sink_.on_fault(FaultKind::other_port,
                       {fmt::format("the capture holds over {} devices and connections, and the "
                                    "later ones are left out",
                                    most_sources),
                        {"choose-port"}},
                       0, Direction::unknown);
    }
    return nullptr;
}

void SourceChoice::add(Source& source, const Piece& piece) {
    if (source.state == Source::State::chosen) return source.deliver(piece, sink_);
    if (piece.kind == Piece::Kind::bytes) {
        if (piece.direction == Direction::received && source.ftdi.is_present == true &&
            piece.bytes.size() <= FtdiStatus::size)
            return;
        source.size += piece.bytes.size();
    }
    if (source.state == Source::State::dismissed) return;
    held_.push_back({&source, piece, bytes_.size(), piece.bytes.size()});
    append(bytes_, piece.bytes);
    if (bytes_.size() >= most_held_bytes || held_.size() >= most_held_pieces) review(Urgency::full);
}

bool SourceChoice::take_frames(std::uint64_t packet) {
    if (!options_.port.empty()) return false;
    if (!has_chosen_) has_chosen_ = takes_frames_ = true;
    if (!takes_frames_ && !std::exchange(told_of_frames_, true)) {
        sink_.on_fault(FaultKind::other_port,
                       "the capture also holds SocketCAN frames, which are left out", packet,
                       Direction::unknown);
    }
    return takes_frames_;
}

void SourceChoice::finish() {
    review(Urgency::final);
    if (has_chosen_) return;
    std::vector<Source*> all;
    for (Source& source : sources_) {
        if (source.size > 0) all.push_back(&source);
    }
    if (all.empty()) {
        throw UsageError(
            "the capture holds no data: it has no USB bulk transfers, no TCP or UDP data and no "
            "SocketCAN frames");
    }
    if (std::ranges::none_of(all, [&](const Source* source) { return is_wanted(source->names); })) {
        throw UsageError(
            fmt::format("the capture holds no port {}; give {}", cite(options_.port), list(all)));
    }
    throw UsageError(fmt::format(
        "no mode fits any device or connection in the capture; choose one with {}", list(all)));
}

void SourceChoice::review(Urgency urgency) {
    const std::vector<Source*> present = weigh_sources(urgency);
    std::vector<Source*> likely = present;
    if (options_.count_records)
        std::erase_if(likely, [](const Source* source) { return source->records == 0; });

    if (has_chosen_) {
        for (Source* source : likely) {
            source->state = Source::State::dismissed;
            sink_.on_fault(
                FaultKind::other_port,
                {fmt::format("the capture also holds {}, which is left out", source->description),
                 {"other-port", " " + name_of(*source)}},
                0, Direction::unknown);
        }
    } else if (likely.size() > 1) {
        throw UsageError("the capture holds several devices or connections; choose one with " +
                         list(likely));
    } else if (likely.size() == 1) {
        choose(*likely[0]);
    } else if (present.size() == 1 && (urgency == Urgency::final || !options_.port.empty())) {
        choose(*present[0]);  // its decoder will say what is wrong with it
    }
    if (urgency == Urgency::full) make_room();
}

/// Returns the open sources that have data.
std::vector<Source*> SourceChoice::weigh_sources(Urgency urgency) {
    std::map<const Source*, std::vector<Piece>> pieces;
    for (const Held& held : held_) {
        const Source& source = *held.source;
        const bool is_due = urgency != Urgency::hurried || source.size != source.size_when_weighed;
        if (source.state == Source::State::open && is_due)
            pieces[&source].push_back(piece_of(held));
    }
    std::vector<Source*> present;
    for (Source& source : sources_) {
        if (const auto found = pieces.find(&source); found != pieces.end())
            weigh(source, found->second, urgency);
        if (source.state == Source::State::open && source.size > 0) present.push_back(&source);
    }
    return present;
}

void SourceChoice::weigh(Source& source, std::span<const Piece> pieces, Urgency urgency) const {
    const auto count_records = [&](const Source& as) -> std::size_t {
        return options_.count_records ? options_.count_records(sample_of(as, pieces)) : 0;
    };
    const auto is_received = [](const Piece& piece) {
        return piece.direction == Direction::received;
    };
    Source guess = source;
    if (!source.ftdi.is_present && std::ranges::any_of(pieces, is_received)) {
        const FtdiEvidence evidence = find_ftdi_status(source.ftdi, pieces);
        guess.ftdi.is_guessed = true;
        guess.ftdi.is_present = evidence != FtdiEvidence::absent;
        if (evidence == FtdiEvidence::possible) {
            const std::size_t without_status = count_records(guess);
            guess.ftdi.is_present = false;
            guess.ftdi.is_present = without_status > 0 && without_status >= count_records(guess);
        }
    }
    source.records = count_records(guess);
    if (source.records > 0 || urgency != Urgency::hurried || !options_.count_records)
        source.ftdi = guess.ftdi;
    const auto is_empty = [](const Sample& sample) { return sample.bytes.empty(); };
    if (std::ranges::all_of(sample_of(guess, pieces), is_empty)) source.size = 0;  // an idle chip
    source.size_when_weighed = source.size;
}

void SourceChoice::choose(Source& source) {
    has_chosen_ = true;
    source.state = Source::State::chosen;
    std::string remark = "reading " + source.description;
    if (!source.sides.empty()) remark += "; " + source.sides;
    if (source.ftdi.is_present == true) remark += ", without FTDI's status bytes";
    sink_.on_note(Message(remark, {source.sides_advice}).as(Severity::info), 0);
    for (const Held& held : held_) {
        if (held.source == &source) source.deliver(piece_of(held), sink_);
    }
}

/// Dismisses the sources that had their chance, and then ever smaller ones until there is room.
void SourceChoice::make_room() {
    for (std::uint64_t limit = enough_to_dismiss;; limit /= 2) {
        for (Source& source : sources_) {
            if (source.state == Source::State::open && source.size > limit)
                source.state = Source::State::dismissed;
        }
        std::erase_if(held_, [](const Held& held) {
            return held.source->state != Source::State::open || held.source->size == 0;
        });
        std::size_t end = 0;
        for (Held& held : held_) {
            std::memmove(bytes_.data() + end, bytes_.data() + held.start, held.size);
            held.start = std::exchange(end, end + held.size);
        }
        bytes_.resize(end);
        if (end <= most_held_bytes / 2 && held_.size() <= most_held_pieces / 2) return;
    }
}

Piece SourceChoice::piece_of(const Held& held) const {
    Piece piece = held.piece;
    piece.bytes = ByteView{bytes_}.subspan(held.start, held.size);
    return piece;
}

std::string SourceChoice::name_of(const Source& source) const {
    for (const std::string& name : source.names) {
        const auto has_it = [&](const Source& other) {
            return std::ranges::contains(other.names, name);
        };
        if (std::ranges::count_if(sources_, has_it) == 1) return name;
    }
    return source.names.back();
}

std::string SourceChoice::list(const std::vector<Source*>& sources) const {
    std::vector<std::string> choices;
    for (const Source* source : std::span{sources}.first(std::min(sources.size(), most_listed))) {
        choices.push_back(fmt::format("--port {} ({}, {})", name_of(*source), source->description,
                                      count_of(source->size, "byte")));
    }
    if (sources.size() > most_listed) choices.emplace_back("--port with another address");
    return list_of(choices);
}

}  // namespace canfdcom
