#include "provision/conversation.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "codec/mode.hpp"
#include "provision/listening.hpp"
#include "settings/limits.hpp"

namespace canfdcom {
namespace {

/// Three of them outlast a board that restarts when its port is opened.
constexpr Duration bridge_timeout = 1s;

/// Frames are decoded too, so that their data is never taken for a packet.
struct PacketSink final : DecoderSink {
    PacketSink(Setup& to, Link& from) : setup(to), link(from) {}

    void on_frame(const FrameEvent& /*event*/) override {}
    void on_damage(const Damage& /*damage*/) override {}
    void on_packet(const Record& record) override { setup.on_packet(record.bytes, link.now()); }

    Setup& setup;
    Link& link;
};

}  // namespace

void check_adapter_bitrate(const Settings& settings, Problems& /*warnings*/) {
    Problems faults;
    check_bitrates(settings, faults);
    throw_if_any(faults);
}

std::vector<SettingReport> settings_in(std::span<const SettingsPacket> packets) {
    std::vector<SettingReport> all;
    for (const SettingsPacket& packet : packets) all.append_range(packet.settings);
    return all;
}

Snapshot Conversation::run(const Mode* mode) {
    Link& link = config_->link;
    PacketSink sink(*this, link);
    // Only packets are awaited, so any head and tail will do.
    const auto decoder = make_decoder({.mode = mode, .role = Role::host, .head = 0xF7, .tail = 0},
                                      Flow::from_can, sink);
    listen_for(link, 10ms);  // Discards what came before the first request.
    for (tick(link.now()); !is_done(); tick(link.now())) {
        if (const ByteView request = commands_.due(link.now(), 1); !request.empty()) {
            link.write(request);
            commands_.consume(request.size(), link.now());
            continue;
        }
        const Bytes bytes = read_before(link, std::min(deadline_, link.now() + silence_time));
        decoder->feed(bytes);
        if (bytes.empty()) decoder->pause(link.now() < deadline_ ? Pause::silence : Pause::end);
    }
    return std::move(snapshot_);
}

void Conversation::on_packet(ByteView packet, Instant now) {
    if (tries_ == 0 || !answer_.empty()) return;
    if (const auto& is_answer = exchanges_.front().is_answer; !is_answer || !is_answer(packet))
        return;
    answer_.assign(packet.begin(), packet.end());
    has_answered_ = true;
    deadline_ = now;
}

void Conversation::tick(Instant now) {
    for (; !is_done(); exchanges_.pop_front(), tries_ = 0) {
        const Exchange& exchange = exchanges_.front();
        if (tries_ > 0 && !exchange.is_answer && commands_.empty())
            mark(progress(), exchange.writes, Outcome::sent);
        if (tries_ > 0 && now < deadline_) return;
        if (tries_ > 0 && exchange.name.empty() && !commands_.empty()) {
            deadline_ = now + silence_time;  // the port has not taken the request yet
            return;
        }
        if (answer_.empty() && tries_ < exchange.tries) {
            mark(progress(), exchange.writes, Outcome::failed);
            if (!exchange.request.empty()) send(exchange.request);
            ++tries_;
            deadline_ = now + exchange.timeout.value_or(
                                  config_ != nullptr ? config_->contact.timeout : bridge_timeout);
            return;
        }
        if (answer_.empty() && !exchange.name.empty())
            fail("does not answer " + exchange.name, {"check-device"});
        const Bytes answer = std::exchange(answer_, {});
        if (exchange.then) exchange.then(answer);
        if (!answer.empty()) mark(progress(), exchange.writes, Outcome::acknowledged);
    }
}

std::span<SettingReport> Conversation::progress() const {
    return config_ != nullptr ? config_->progress : std::span<SettingReport>{};
}

void Conversation::warn(const Message& message) const {
    if (config_ == nullptr) return tally_.warn(message);
    config_->contact.warn(message);
}

void Conversation::fail(std::string_view reason, const Advice& advice) const {
    throw IoError(fmt::format("{}: the {} {}", port(), settings_.model().noun, reason), advice);
}

}  // namespace canfdcom
