#include "capture/tokens/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "base/strings.hpp"
#include "text/encoding.hpp"

namespace canfdcom {
namespace {

struct Group {
    Meaning meaning;
    std::string_view words;
};

constexpr std::array<Group, 11> word_groups = {{
    {Meaning::received,
     "rx rxd recv recvd rec rcv rcvd receive received receiving read rd in input incoming inbound "
     "got irp_mj_read dce"},
    {Meaning::sent,
     "tx txd send sent snd sending write written wrote writing wr out output outgoing outbound "
     "transmit transmitted irp_mj_write dte"},
    {Meaning::filler,
     "hex ascii from to on at dir direction time ts timestamp info debug trace success ok serial "
     "uart usb tcp udp client server raw ms us bytearray "
     "mon tue wed thu fri sat sun"},
    {Meaning::data, "data payload buf buffer frame packet pkt msg message"},
    {Meaning::count, "len length size count cnt total seq"},
    {Meaning::unit, "byte bytes chars"},
    {Meaning::request, "request req query command cmd down"},
    {Meaning::answer, "answer reply response resp rsp up"},
    {Meaning::device, "device dev slave converter adapter"},
    {Meaning::host, "host pc master computer"},
    {Meaning::identity,
     "mac bssid firmware version revision vid pid sn uid uuid baud baudrate settings build"},
}};

// In order of precedence: 收←◆ is a word with ornaments.
constexpr std::array<Group, 6> sign_groups = {{
    {Meaning::garbage, "\uFFFD"},
    {Meaning::received, "接收 接受 收到 收 读取 读 受信 수신"},
    {Meaning::sent, "发送 發送 发 發 写入 写 送信 송신"},
    {Meaning::left_arrow, "← ⇐ ◀ ◄ « 《"},
    {Meaning::right_arrow, "→ ⇒ ▶ ► » 》"},
    {Meaning::sign,
     "◆ ◇ □ ■ ● ○ ： ， ； 【 】 （ ） ［ ］ │ — – · \u00A0 \u3000 \uFEFF 数据 字节"},
}};

/// `COM3`, `ttyUSB0`, `uart1`
bool is_port_name(std::string_view word) {
    if (word.starts_with("tty")) return word.size() > 3;
    const std::string_view stem = word.substr(0, word.find_last_not_of("0123456789") + 1);
    constexpr std::array<std::string_view, 6> stems = {"com",    "uart", "usart",
                                                       "serial", "port", "ch"};
    return stem.size() < word.size() && std::ranges::contains(stems, stem);
}

Meaning look_up_signs(std::string_view signs) {
    std::string text = to_utf8(signs);
    Meaning meaning = Meaning::unknown;
    for (const Group& group : sign_groups) {
        for (const std::string_view sign : split(group.words, ' ')) {
            for (std::size_t at = text.find(sign); at != std::string::npos; at = text.find(sign)) {
                text.erase(at, sign.size());
                if (meaning == Meaning::unknown) meaning = group.meaning;
            }
        }
    }
    const bool decides = meaning == Meaning::garbage ||
                         (direction_of(meaning) != Direction::unknown && text.size() <= 12);
    return text.empty() || decides ? meaning : Meaning::unknown;
}

constexpr std::size_t longest_word = 48;

struct Remembered {
    std::array<char, longest_word> text{};
    std::size_t size = 0;
    Meaning meaning = Meaning::unknown;

    /// Words are too short for memcmp to pay.
    bool holds(std::string_view word) const {
        bool is_same = word.size() == size;
        for (std::size_t i = 0; is_same && i < size; ++i) is_same = word[i] == text[i];
        return is_same;
    }

    /// Rare, and not inlined, so that a known word does not pay for it.
    [[gnu::noinline]] Meaning learn(std::string_view word, Meaning (*look_up)(std::string_view)) {
        meaning = look_up(word);
        size = word.copy(text.data(), text.size());
        return meaning;
    }
};

/// Every line of a log has the same few words, so the last ones are kept at hand.
template <Meaning (*LookUp)(std::string_view)>
Meaning remembered(std::string_view text) {
    static std::array<Remembered, 64> entries;
    const auto byte = [&](std::size_t at) {
        return static_cast<std::size_t>(static_cast<Byte>(text[at]));
    };
    Remembered& entry =
        entries[(byte(0) * 7 + byte(text.size() / 2) * 3 + byte(text.size() - 1) + text.size()) %
                entries.size()];
    return entry.holds(text) ? entry.meaning : entry.learn(text, LookUp);
}

Meaning look_up_word(std::string_view word) {
    static const auto meanings = [] {
        std::unordered_map<std::string_view, Meaning> table;
        for (const Group& group : word_groups) {
            for (const std::string_view entry : split(group.words, ' '))
                table[entry] = group.meaning;
        }
        return table;
    }();
    const std::string lower = to_lower(word);
    if (const auto found = meanings.find(lower); found != meanings.end()) return found->second;
    return is_port_name(lower) ? Meaning::port : Meaning::unknown;
}

}  // namespace

Meaning meaning_of_word(std::string_view word) {
    return word.empty() || word.size() > longest_word ? Meaning::unknown
                                                      : remembered<look_up_word>(word);
}

Meaning meaning_of_signs(std::string_view signs) {
    return remembered<look_up_signs>(signs.substr(0, longest_word));
}

Direction direction_in(std::string_view text) {
    text = trim(text);
    if (text.empty()) return Direction::unknown;
    if (is_beyond_ascii(text[0])) return direction_of(meaning_of_signs(text));
    if (equals_any_case(text, "r") || text.starts_with('<')) return Direction::received;
    if (equals_any_case(text, "w") || equals_any_case(text, "t") || text.ends_with('>'))
        return Direction::sent;
    const Meaning whole = meaning_of_word(text);
    if (whole == Meaning::request) return Direction::sent;
    if (whole == Meaning::answer) return Direction::received;
    if (whole != Meaning::unknown && whole != Meaning::port) return direction_of(whole);
    while (!text.empty()) {
        const std::size_t size = std::ranges::find_if_not(text, is_letter) - text.begin();
        const Direction direction = direction_of(meaning_of_word(text.substr(0, size)));
        if (direction != Direction::unknown) return direction;
        text.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return Direction::unknown;
}

}  // namespace canfdcom
