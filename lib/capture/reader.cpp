#include "capture/reader.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "capture/terminal/radix.hpp"
#include "logs/signatures.hpp"

namespace canfdcom {
namespace {

/// Hex may run on for ever and is read in pieces; a system call must fit whole.
std::size_t longest_line(Content content) {
    return content == Content::strace ? std::size_t{1} << 20 : std::size_t{16} * 1024;
}

/// No guess may rest on the start of a line that the sample cuts, unless the line is so long that
/// the sample has little else. Then it may still end in half a number.
std::string_view whole_part(std::string_view text) {
    constexpr std::size_t longest_cut_line = 4096;
    const std::size_t lines = text.find_last_of("\r\n") + 1;
    if (lines > 0 && text.size() - lines <= longest_cut_line) return text.substr(0, lines);
    const std::size_t words = text.find_last_of(" ,") + 1;
    return words > lines ? text.substr(0, words) : text;
}

class DiscardingSink final : public CaptureSink {
    void on_chunk(const Chunk& /*chunk*/) override {}
    void on_fault(FaultKind /*kind*/, const Message& /*reason*/, std::uint64_t /*line*/,
                  Direction /*direction*/) override {}
};

std::string decode_text(ByteView sample, bool at_end) {
    TextDecoder decoder;
    std::string text(decoder.decode(sample));
    if (at_end && !sample.empty()) text += decoder.decode({});
    return text;
}

}  // namespace

CaptureReader::CaptureReader(CaptureOptions options, CaptureSink& sink)
    : options_(std::move(options)), sink_(sink) {
    if (options_.format == CaptureFormat::bin) content_ = Content::raw;
}

void CaptureReader::read(ByteView block) {
    if (!content_) {
        const std::size_t size = std::min(block.size(), options_.sample_size - sample_.size());
        append(sample_, block.first(size));
        block = block.subspan(size);
        if (sample_.size() == options_.sample_size) start(false);
    }
    if (!block.empty()) pass(block);
}

void CaptureReader::hurry() {
    if (!content_) try_to_start();
    if (container_) container_->hurry();
}

void CaptureReader::try_to_start() {
    if (sample_.size() < 5 || may_become_signature(sample_)) return;
    const std::string text = decode_text(sample_, false);
    const Content content = identify(text, whole_part(text));
    const std::size_t end = text.find_last_of("\r\n");
    const bool has_line = end != std::string::npos && text.find_first_not_of("\r\n") < end;
    if (content == Content::raw || content == Content::packets || is_blf(sample_) ||
        (has_line && (content != Content::log || holds_data(text.substr(0, end)))))
        start(false);
}

void CaptureReader::stall() {
    if (!content_) {
        const std::string text = decode_text(sample_, false);
        if (identify(text, text) != Content::log || !holds_data(text)) return;
        start(false);
    }
    if (!lines_) return;
    if (const std::size_t size = lines_->readable_part(splitter_->unfinished())) {
        splitter_->release(size, [this](const Line& line) { lines_->read(line); });
    }
}

/// A banner alone does not show what will follow it.
bool CaptureReader::holds_data(std::string_view text) const {
    if (weigh_radix(text) == RadixEvidence::decimal) return true;
    Habits habits;
    DiscardingSink sink;
    const auto reader = make_log_reader({options_, habits, sink});
    LineSplitter splitter(longest_line(Content::log));
    const auto read = [&](const Line& line) { reader->read(line); };
    splitter.feed(text, read);
    splitter.finish(read);
    return std::ranges::any_of(habits.labels, [](const auto& label) { return label.second >= 3; });
}

void CaptureReader::finish() {
    const std::optional<GzipFilter::Fault> fault = gzip_.finish();
    try {
        finish_content();
    } catch (const UsageError&) {
        if (!fault) throw;
        throw UsageError(fault->reason);  // that is why nothing could be read
    }
    if (fault) sink_.on_fault(fault->kind, fault->reason, 0, Direction::unknown);
}

void CaptureReader::finish_content() {
    if (!content_) start(true);
    note_unused_choices();
    if (container_) return container_->finish();
    if (content_ != Content::raw) pass({});
    if (!lines_) return;
    splitter_->finish([this](const Line& line) { lines_->read(line); });
    lines_->finish();
    if (!options_.port.empty() && !lines_->found_port()) {
        throw UsageError(fmt::format("the log holds no port {}{}", cite(options_.port),
                                     habits_.ports.empty() ? "" : ", only " + list_ports("and")));
    }
}

/// --port and --channel are easy to confuse. A packet capture can have both.
void CaptureReader::note_unused_choices() {
    if (content_ == Content::packets) return;
    const bool is_can_log = content_ == Content::frames;
    if (is_can_log && !options_.port.empty()) {
        sink_.on_note({"has no effect on a CAN log", {"port-on-log"}}, 0);
    } else if (!lines_ && !options_.port.empty()) {
        sink_.on_note({"has no effect, because this capture names no ports", {"subject", "port"}},
                      0);
    }
    if (!is_can_log && !options_.log.channel.empty()) {
        sink_.on_note({"has no effect on a serial capture", {"channel-on-capture"}}, 0);
    }
}

Content CaptureReader::identify(std::string_view text, std::string_view whole) const {
    switch (options_.format) {
        case CaptureFormat::automatic: return sniff(sample_, text, whole, options_);
        case CaptureFormat::csv: return sniff_table(whole);
        case CaptureFormat::pcap: return Content::packets;
        case CaptureFormat::strace: return Content::strace;
        case CaptureFormat::sigrok: return Content::sigrok;
        default: return Content::log;
    }
}

void CaptureReader::start(bool at_end) {
    const std::string text = decode_text(sample_, at_end);
    const std::string_view whole = at_end ? text : whole_part(text);
    content_ = identify(text, whole);
    if (content_ == Content::packets) {
        if (!is_packet_capture(sample_)) throw UsageError("this is neither pcap nor pcapng");
        container_ = make_packet_reader(options_, sink_);
    } else if (content_ == Content::frames) {
        container_ = make_frame_reader(options_, sink_);
    } else if (content_ == Content::raw) {
        raw_start_ = banner_length(sample_);
    } else if (content_ != Content::slcan_text) {
        if (content_ == Content::log) choose_radix(whole);
        survey(text, at_end);
        if (options_.port.empty() && habits_.ports.size() > 1) {
            throw UsageError("the log holds several ports or descriptors",
                             {"choose-port", " " + list_ports("or")});
        }
        lines_ = make_line_reader(sink_);
        splitter_.emplace(longest_line(*content_));
    }
    const Bytes sample = std::exchange(sample_, {});
    if (sample.size() > raw_start_) pass(ByteView{sample}.subspan(raw_start_));
}

void CaptureReader::choose_radix(std::string_view text) {
    if (options_.format == CaptureFormat::dec) habits_.radix = Habits::Radix::decimal;
    if (options_.format != CaptureFormat::automatic) return;
    switch (weigh_radix(text)) {
        case RadixEvidence::hex: break;
        case RadixEvidence::decimal: habits_.radix = Habits::Radix::seems_decimal; break;
        case RadixEvidence::either_in_lists:
            throw UsageError("the numbers in these lists could be decimal or hex", {"give-radix"});
        case RadixEvidence::either:
            sink_.on_note({"the numbers could be decimal or hex, and are read as hex",
                           {"give-radix", "to choose, "}},
                          0);
    }
}

void CaptureReader::survey(std::string_view text, bool at_end) {
    // Which descriptors of a trace count depends on what the first round learns.
    for (int round = content_ == Content::strace ? 2 : 1; round > 0; --round) {
        habits_.ports.clear();
        DiscardingSink sink;
        const auto reader = make_line_reader(sink);
        const auto read = [&](const Line& line) { reader->read(line); };
        LineSplitter splitter(longest_line(*content_));
        splitter.feed(text, read);
        if (at_end) splitter.finish(read);
    }
    habits_.last_second = {};
}

std::string CaptureReader::list_ports(std::string_view conjunction) const {
    std::vector<std::string> names;
    for (const auto& [key, name] : habits_.ports) {
        const bool needs_quotes = key.contains(' ');
        names.push_back(needs_quotes ? "'" + name + "'" : key.size() == name.size() ? name : key);
    }
    return list_of(names, conjunction);
}

std::unique_ptr<LineReader> CaptureReader::make_line_reader(CaptureSink& sink) {
    const LineReader::Setup setup{options_, habits_, sink};
    switch (*content_) {
        case Content::csv: return make_csv_reader(setup);
        case Content::strace: return make_strace_reader(setup);
        case Content::sigrok: return make_sigrok_reader(setup);
        case Content::requests: return make_request_reader(setup);
        default: return make_log_reader(setup);
    }
}

void CaptureReader::pass(ByteView block) {
    if (container_) return container_->feed(block);
    if (lines_) {
        splitter_->feed(
            decoder_.decode(block), [this](const Line& line) { lines_->read(line); },
            [this](std::string_view text, std::uint64_t& number) {
                return lines_->skim(text, number);
            });
        return;
    }
    const ByteView bytes = content_ == Content::raw ? block : as_bytes(decoder_.decode(block));
    if (!bytes.empty()) sink_.on_chunk({bytes, {}, 0, Ending::blind});
}

}  // namespace canfdcom
