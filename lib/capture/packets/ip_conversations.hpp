#pragma once

#include <array>
#include <list>
#include <map>
#include <utility>

#include "capture/packets/source_choice.hpp"
#include "capture/packets/tcp_stream.hpp"

namespace canfdcom {

/// Sorts TCP segments and UDP datagrams into conversations, and tells which end is the converter.
class IpConversations {
public:
    /// Beyond these, the one that has been quiet longest is ended, and gaps are not waited for.
    static constexpr std::size_t most_conversations = 2048;
    static constexpr std::size_t most_held_size = std::size_t{1} << 20;

    IpConversations(const CaptureOptions& options, SourceChoice& choice)
        : options_(options), choice_(choice) {}

    void read(const Segment& segment, const Arrival& arrival);

    /// A live input has no more for now.
    void hurry();

    void finish();

private:
    struct Key {
        bool is_tcp = false;
        std::array<IpEndpoint, 2> ends;  // in rising order

        auto operator<=>(const Key&) const = default;
    };

    struct Conversation {
        Key key;
        std::array<TcpStream, 2> streams{};  // by the end that sends them
        std::optional<std::size_t> server{};
        std::optional<std::size_t> converter{};  // set with the source, at the first byte
        Source* source = nullptr;
        bool is_closed = false;

        std::size_t held_size() const { return streams[0].held_size() + streams[1].held_size(); }
    };

    class Sender;

    Conversation& find(const Key& key);
    void read_tcp(const Segment& segment, const Arrival& arrival, Conversation& conversation,
                  std::size_t end);
    void open(Conversation& conversation, std::size_t first_sender);
    void close(Conversation& conversation);

    /// Calls a function of both streams, and keeps held_size_ right.
    void call(Conversation& conversation, void (TcpStream::*function)(TcpStream::Listener&));

    /// A client that connects again has another port.
    static std::optional<Key> key_without_client_port(const Conversation& conversation);

    const CaptureOptions& options_;
    SourceChoice& choice_;
    std::list<Conversation> conversations_;  // the most recently active first
    std::map<Key, std::list<Conversation>::iterator> by_key_;
    std::map<Key, std::pair<Source*, bool>> closed_;  // and whether the server was the converter
    std::size_t held_size_ = 0;
};

}  // namespace canfdcom
