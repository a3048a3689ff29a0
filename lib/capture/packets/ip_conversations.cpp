#include "capture/packets/ip_conversations.hpp"

#include "base/format.hpp"

namespace canfdcom {

/// One end of a conversation.
class IpConversations::Sender final : public TcpStream::Listener {
public:
    Sender(IpConversations& owner, Conversation& conversation, std::size_t end)
        : owner_(owner), conversation_(conversation), end_(end) {}

    void on_bytes(ByteView bytes, const Arrival& arrival, Ending ending) override {
        add({Piece::Kind::bytes, {}, arrival, bytes, ending});
    }

    void on_loss(const std::string& reason, const Arrival& arrival) override {
        add({Piece::Kind::loss, {}, arrival, as_bytes(reason)});
    }

private:
    void add(Piece piece) {
        if (!conversation_.converter) owner_.open(conversation_, end_);
        piece.direction = conversation_.converter == end_ ? Direction::received : Direction::sent;
        if (conversation_.source != nullptr) owner_.choice_.add(*conversation_.source, piece);
    }

    IpConversations& owner_;
    Conversation& conversation_;
    std::size_t end_;
};

void IpConversations::read(const Segment& segment, const Arrival& arrival) {
    const std::size_t end = segment.to < segment.from ? 1 : 0;
    Key key{segment.is_tcp, {}};
    key.ends[end] = segment.from;
    key.ends[1 - end] = segment.to;
    Conversation& conversation = find(key);
    if (segment.is_tcp) {
        read_tcp(segment, arrival, conversation, end);
    } else if (segment.length > 0) {
        Sender sender(*this, conversation, end);
        const bool is_cut = segment.data.size() < segment.length;
        sender.on_bytes(segment.data, arrival, is_cut ? Ending::open : Ending::read);
        if (is_cut) sender.on_loss(describe_cut(segment.data.size(), segment.length), arrival);
    }
}

void IpConversations::read_tcp(const Segment& segment, const Arrival& arrival,
                               Conversation& conversation, std::size_t end) {
    if (conversation.streams[end].is_replaced_by(segment) ||
        (segment.opens && conversation.is_closed)) {
        close(conversation);
        conversation = {conversation.key};
    }
    if (conversation.is_closed) return;
    if (segment.resets) return close(conversation);
    if (segment.opens) conversation.server = segment.acknowledged ? end : 1 - end;

    auto& streams = conversation.streams;
    Sender sender(*this, conversation, end);
    Sender receiver(*this, conversation, 1 - end);
    held_size_ -= conversation.held_size();
    if (segment.acknowledged) streams[1 - end].acknowledge(*segment.acknowledged, receiver);
    if (segment.length > 0) streams[1 - end].begin(receiver);
    streams[end].add(segment, arrival, sender);
    held_size_ += conversation.held_size();

    if (streams[0].has_ended() && streams[1].has_ended()) close(conversation);
    for (auto oldest = conversations_.rbegin(); held_size_ > most_held_size; ++oldest)
        call(*oldest, &TcpStream::flush);
}

void IpConversations::hurry() {
    for (Conversation& conversation : conversations_) call(conversation, &TcpStream::begin);
}

void IpConversations::finish() {
    for (auto oldest = conversations_.rbegin(); oldest != conversations_.rend(); ++oldest) {
        if (!oldest->is_closed) call(*oldest, &TcpStream::finish);
    }
}

IpConversations::Conversation& IpConversations::find(const Key& key) {
    if (!conversations_.empty() && conversations_.front().key == key) return conversations_.front();
    if (const auto found = by_key_.find(key); found != by_key_.end()) {
        conversations_.splice(conversations_.begin(), conversations_, found->second);
        return conversations_.front();
    }
    if (conversations_.size() == most_conversations) {
        const Source* const quietest = conversations_.back().source;
        if (quietest != nullptr && quietest->state == Source::State::chosen)
            conversations_.splice(conversations_.begin(), conversations_, --conversations_.end());
        close(conversations_.back());
        by_key_.erase(conversations_.back().key);
        conversations_.pop_back();
    }
    conversations_.push_front({key});
    by_key_.emplace(key, conversations_.begin());
    return conversations_.front();
}

void IpConversations::call(Conversation& conversation,
                           void (TcpStream::*function)(TcpStream::Listener&)) {
    held_size_ -= conversation.held_size();
    for (std::size_t end = 0; end < 2; ++end) {
        Sender sender(*this, conversation, end);
        (conversation.streams[end].*function)(sender);
    }
    held_size_ += conversation.held_size();
}

std::optional<IpConversations::Key> IpConversations::key_without_client_port(
    const Conversation& conversation) {
    if (!conversation.server) return std::nullopt;
    const auto& ends = conversation.key.ends;
    Key key{true, {ends[*conversation.server], ends[1 - *conversation.server]}};
    key.ends[1].port = 0;
    return key;
}

void IpConversations::open(Conversation& conversation, std::size_t first_sender) {
    const auto& ends = conversation.key.ends;
    // Systems give their clients the upper half of the ports.
    const auto is_client = [](const IpEndpoint& end) { return end.port >= 32768; };
    std::size_t converter = first_sender;
    std::string_view why = "because it sent first";
    const bool is_guess =
        !options_.first_flow && !conversation.server && is_client(ends[0]) == is_client(ends[1]);
    if (options_.first_flow) {
        converter = options_.first_flow == Flow::from_can ? first_sender : 1 - first_sender;
        why = "because of --flow";
    } else if (conversation.server) {
        converter = *conversation.server;
        why = "because it is the server";
    } else if (is_client(ends[0]) != is_client(ends[1])) {
        converter = is_client(ends[0]) ? 1 : 0;
        why = "because its port is below 32768";
    }
    const IpEndpoint& box = ends[converter];
    const IpEndpoint& other = ends[1 - converter];
    const std::string_view protocol = conversation.key.is_tcp ? "TCP" : "UDP";
    Source source{{box.name(), other.name(), std::to_string(box.port), std::to_string(other.port),
                   box.host(), other.host(),
                   fmt::format("{}-{}-{}", conversation.key.is_tcp ? "tcp" : "udp", box.name(),
                               other.name())},
                  fmt::format("{} between {} and {}", protocol, box.name(), other.name()),
                  fmt::format("{} is taken as the converter, {}", box.name(), why)};
    if (is_guess) source.sides_advice = "give-flow";

    const auto key = key_without_client_port(conversation);
    const auto earlier =
        key && choice_.is_wanted(source.names) ? closed_.find(*key) : closed_.end();
    if (earlier == closed_.end()) {
        conversation.source = choice_.open(std::move(source));
    } else {
        conversation.source = earlier->second.first;
        converter = earlier->second.second ? *conversation.server : 1 - *conversation.server;
        closed_.erase(earlier);
    }
    conversation.converter = converter;
}

void IpConversations::close(Conversation& conversation) {
    if (std::exchange(conversation.is_closed, true)) return;
    call(conversation, &TcpStream::finish);
    Source* const source = conversation.source;
    if (source == nullptr) return;
    choice_.add(*source, {Piece::Kind::end, {}, {}});
    if (!conversation.key.is_tcp || source->state == Source::State::dismissed) return;
    // Without a handshake, the end that was taken as the converter counts as the server.
    if (!conversation.server) conversation.server = conversation.converter;
    if (const auto key = key_without_client_port(conversation))
        closed_[*key] = {source, conversation.converter == conversation.server};
}

}  // namespace canfdcom
