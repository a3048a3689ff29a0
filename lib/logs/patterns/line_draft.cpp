// A draft starts from a place for the ID, for the bytes, and perhaps for a length that counts them.
// Each other word then gets a placeholder by what stands in its column in the other lines.

#include "logs/patterns/line_draft.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "can/frame.hpp"
#include "codec/layout/line_pattern.hpp"

namespace canfdcom::logs {
namespace {

using Kind = LineWord::Kind;
using Column = std::vector<const LineWord*>;

struct Flag {
    std::string_view name;
    std::string_view no;  // the words in lower case; the first of each go together
    std::string_view yes;
};

constexpr std::array<Flag, 11> flags = {{
    {"extended", "standard", "extended"},
    {"extended", "std", "ext xtd"},
    {"extended", "sff", "eff"},
    {"extended", "s", "x e"},
    {"extended", "11bit", "29bit"},
    {"extended", "标准帧", "扩展帧"},
    {"remote", "data", "remote rtr"},
    {"remote", "d", "r"},
    {"remote", "数据帧", "远程帧"},
    {"fd", "classic", "fd canfd"},
    {"brs", "", "brs"},
}};

bool is_among(std::string_view word, std::string_view words) {
    return !word.empty() && std::ranges::contains(split(words, ' '), to_lower(word));
}

/// `word` in the case of `model`.
std::string spelt_like(std::string_view word, std::string_view model) {
    std::string spelt(word);
    for (std::size_t i = 0; i < spelt.size(); ++i) {
        const char like = i == 0 ? model.front() : model.back();
        if (like != to_lower(like) && is_letter(spelt[i]))
            spelt[i] = static_cast<char>(spelt[i] & ~0x20);
    }
    return spelt;
}

std::string escaped(std::string_view text) {
    std::string pattern;
    for (const char c : text) pattern.append(c == '{' || c == '}' ? 2 : 1, c);
    return pattern;
}

bool proves_hex(const LineWord* word) {
    return word->has_prefix() || !word->value(10) ||
           (word->text.size() > 1 && word->text[0] == '0');
}

/// Where the parts of a frame stand among the words of a line.
struct Places {
    std::size_t id = 0;
    std::optional<std::size_t> length;
    std::size_t data = 0;
    std::size_t end = 0;  // of the data
};

class Drafter {
public:
    Drafter(const LineWords& line, const Places& places, std::span<const LineWords> sample)
        : line_(line), places_(places) {
        const auto same_gap = [](const LineWord& a, const LineWord& b) {
            return a.gap == b.gap && (a.kind == Kind::time) == (b.kind == Kind::time);
        };
        for (const LineWords& other : sample) {
            if (other.size() > places.data && other[places.id].is_number() &&
                (!places.length || other[*places.length].value(10)) &&
                std::equal(line.begin(), line.begin() + static_cast<std::ptrdiff_t>(places.data),
                           other.begin(), same_gap))
                peers_.push_back(&other);
        }
    }

    std::optional<LineDraft> draft(bool is_decimal) {
        draft_ = {.has_length = places_.length.has_value(),
                  .has_id_label =
                      is_among(label_of(places_.id), "id canid can_id identifier msgid 帧id")};
        if (!draft_.has_id_label && !could_be_ids(column(places_.id))) return std::nullopt;
        for (std::size_t i = 0; i < places_.data; ++i) {
            const std::string word = i == places_.id       ? spell_id(is_decimal)
                                     : i == places_.length ? spell_length()
                                                           : spell(i);
            draft_.pattern += escaped(line_[i].gap) + word;
        }

        draft_.pattern +=
            (line_[places_.data].gap.empty() ? " " : escaped(line_[places_.data].gap)) +
            spell_data(is_decimal);
        if (!add_rest() || leaves_out_bytes() || is_list_of_bytes()) return std::nullopt;
        draft_.pattern = std::string(trim(draft_.pattern));
        draft_.has_clear_length = places_.length && !could_be_a_byte(*places_.length);
        draft_.rank = (draft_.has_id_label ? 8 : 0) + (is_decimal ? 0 : 4) +
                      (!places_.length                    ? 1
                       : could_be_a_byte(*places_.length) ? 0
                       : *places_.length < places_.id     ? 2
                                                          : 3);
        return draft_;
    }

private:
    Column column(std::size_t place) const {
        if (place >= places_.data) return {&line_[place]};
        Column words;
        for (const LineWords* peer : peers_) words.push_back(&(*peer)[place]);
        return words;
    }

    std::string_view label_of(std::size_t place) const {
        return place > 0 ? line_[place - 1].text : "";
    }

    bool is_free(std::string_view name) const {
        return !draft_.pattern.contains(fmt::format("{{{}", name));
    }

    /// `7E8 03 41 0C 1A` starts with a count, which is data all the same.
    bool could_be_a_byte(std::size_t length) const {
        return length + 1 == places_.data && line_[length].digits().size() == 2 &&
               line_[length].gap == line_[places_.data].gap && line_[length - 1].is_number();
    }

    /// In a row of a dump, some number fits as an ID, and the others would be skipped.
    bool leaves_out_bytes() const {
        constexpr std::ptrdiff_t most_skipped = 3;
        std::size_t bytes = 0;
        for (std::size_t i = 0; i < places_.data; ++i) {
            const auto is_bytes = [](const LineWord* word) {
                return word->is_number() && !word->value(10) && word->text.size() % 2 == 0;
            };
            if (i != places_.id && std::ranges::any_of(column(i), is_bytes)) ++bytes;
        }
        return bytes > (places_.length ? 1U : 0U) ||
               std::ranges::count(draft_.pattern, '*') > most_skipped;
    }

    /// `170, 200, 35` or `aac8 2301`
    bool is_list_of_bytes() const {
        if (draft_.has_id_label ||
            (places_.length && line_[places_.id].gap != line_[places_.data].gap))
            return false;
        const Column ids = column(places_.id);
        const auto is_word = [](const LineWord* id) { return id->text.size() == 4; };
        const auto is_decimal_byte = [](const LineWord* id) {
            return id->is_byte() && !proves_hex(id);
        };
        const bool has_decimal_bytes = draft_.data_could_be_decimal || !is_free("data:dec");
        return (std::ranges::all_of(ids, is_word) && is_word(&line_[places_.data]) &&
                !line_[places_.data].has_prefix()) ||
               (std::ranges::all_of(ids, is_decimal_byte) && has_decimal_bytes && !places_.length);
    }

    static bool rises(const Column& words, unsigned base) {
        const auto value = [base](const LineWord* word) { return word->value(base).value_or(0); };
        return std::ranges::is_sorted(words, {}, value) &&
               value(words.front()) < value(words.back());
    }

    /// A clock starts again when its board does.
    static bool mostly_rises(const Column& words) {
        std::size_t ups = 0;
        std::size_t downs = 0;
        for (std::size_t i = 1; i < words.size(); ++i) {
            ups += words[i]->value(10) > words[i - 1]->value(10) ? 1 : 0;
            downs += words[i]->value(10) < words[i - 1]->value(10) ? 1 : 0;
        }
        return ups > 8 * downs;
    }

    static bool counts(const Column& words, unsigned base) {
        return words.size() > 1 && rises(words, base) &&
               words.back()->value(base) ==
                   words.front()->value(base).value_or(0) + words.size() - 1;
    }

    /// They must not be bytes, offsets, times or the numbers of the lines.
    bool could_be_ids(const Column& ids) const {
        const auto has_size = [](std::size_t least, std::size_t most) {
            return [=](const LineWord* id) {
                return id->digits().size() >= least && id->digits().size() <= most;
            };
        };
        if (std::ranges::none_of(ids, has_size(3, 9))) return false;
        const bool has_usual_sizes = std::ranges::all_of(ids, [&](const LineWord* id) {
            return has_size(3, 3)(id) || has_size(8, 8)(id) || id->has_prefix();
        });
        const bool has_letters =
            std::ranges::any_of(ids, [](const LineWord* id) { return !id->value(10); });
        if (std::ranges::all_of(ids, [&](const LineWord* id) { return id->text == ids[0]->text; }))
            return has_usual_sizes || (has_letters && places_.length);
        if (!rises(ids, 16)) return places_.length || has_usual_sizes || has_letters;
        constexpr std::size_t most_rising = 16;
        const bool is_counter = counts(ids, 10) || counts(ids, 16);
        return ids.size() <= most_rising && has_usual_sizes &&
               (is_counter ? places_.length && !ids[0]->text.starts_with("00")
                           : places_.length || has_letters);
    }

    std::string spell_id(bool is_decimal) {
        const Column ids = column(places_.id);
        const bool is_in_hex = std::ranges::any_of(ids, proves_hex);
        const bool is_too_large = std::ranges::any_of(
            ids, [](const LineWord* id) { return id->value(16) > max_extended_id; });
        if (!is_in_hex && (is_decimal || is_too_large)) return "{id:dec}";
        draft_.id_could_be_decimal = !is_in_hex;
        // If standard IDs are padded to three digits, eight mean an extended one.
        const auto has_size = [](const LineWord* id) {
            return id->digits().size() == 3 || id->digits().size() == 8;
        };
        const auto is_short = [](const LineWord* id) { return id->digits().size() == 3; };
        const auto is_padded = [](const LineWord* id) { return id->digits()[0] == '0'; };
        const bool shows_type = std::ranges::all_of(ids, has_size) &&
                                std::ranges::any_of(ids, is_short) &&
                                std::ranges::any_of(ids, is_padded) && !has_type_word();
        return shows_type ? "{id:3|8}" : "{id}";
    }

    bool has_type_word() const {
        return std::ranges::any_of(line_, [](const LineWord& word) {
            return std::ranges::any_of(flags, [&](const Flag& flag) {
                return flag.name == "extended" && !word.is_number() &&
                       (is_among(word.text, flag.no) || is_among(word.text, flag.yes));
            });
        });
    }

    std::string spell_length() const {
        const LineWord& word = line_[*places_.length];
        return std::string(word.text.substr(0, word.has_prefix() ? 2 : 0)) + "{length}";
    }

    std::string spell_data(bool is_decimal) {
        if (is_decimal) return "{data:dec}";
        Column bytes;
        for (const LineWords* peer : peers_) {
            for (std::size_t i = places_.data; i < peer->size() && (*peer)[i].is_number(); ++i)
                bytes.push_back(&(*peer)[i]);
        }
        draft_.data_could_be_decimal =
            std::ranges::all_of(
                bytes, [](const LineWord* byte) { return byte->is_byte() && !proves_hex(byte); }) &&
            std::ranges::any_of(bytes, [](const LineWord* byte) { return byte->text.size() > 1; });
        return "{data}";
    }

    /// The words after the data. Returns false if they could hide damaged bytes.
    bool add_rest() {
        for (std::size_t i = places_.end; i < line_.size(); ++i) {
            const LineWord& word = line_[i];
            const std::string gap = i == places_.data ? " " : word.gap;
            const bool ends_bytes = i == places_.end && (gap == ";" || gap == ",");
            if (word.text.empty()) {
                // {data} takes a separator after its last byte.

                if (!ends_bytes) draft_.pattern += escaped(trim(gap).empty() ? "" : gap);
                return true;
            }
            const bool is_count =
                word.is_number() && word.value(10) && word.text.size() > 2 && word.text[0] != '0';
            const std::string spelt = word.is_number() && !is_count ? "" : spell(i);
            const bool is_known = spelt.starts_with('{') && spelt != "{*}";
            const std::string_view sign = trim(gap);
            draft_.pattern += is_known ? escaped(gap) + spelt
                              : sign.empty()
                                  ? " {text}"
                                  : escaped(gap.substr(0, gap.find(sign[0]) + 1)) + "{text}";
            if (!is_known) {
                return places_.length || i > places_.end ||
                       (!sign.empty() && sign != "," && sign != ";" && sign != ":" && sign != "-");
            }
        }
        return true;
    }

    std::string spell(std::size_t place) {
        const LineWord& word = line_[place];
        if (word.kind == Kind::date) return is_free("date") ? "{date}" : "{*}";
        if (word.kind == Kind::time) return is_free("time") ? spell_time(place, "{time}") : "{*}";
        if (const std::optional<std::string> flag = spell_flag(place)) return *flag;
        return word.is_number() && count_digits(word.text) > 0 ? spell_number(place)
                                                               : spell_text(place);
    }

    std::string spell_time(std::size_t place, std::string_view usual) const {
        const std::string_view unit = line_[place + 1].text;
        if (unit == "ms" || is_among(label_of(place), "ms millis")) return "{time:ms}";
        return std::string(unit == "us" || is_among(label_of(place), "us micros") ? "{time:us}"
                                                                                  : usual);
    }

    std::string spell_number(std::size_t place) {
        const Column words = column(place);
        const auto all = [&](const auto& holds) { return std::ranges::all_of(words, holds); };
        if (all([](const LineWord* word) {
                return word->value(16) <= 1U && word->text.size() <= 2;
            })) {
            const std::string_view pad = words[0]->text.size() == 2 ? "0" : "";
            const bool is_type =
                is_among(label_of(place), "ext extended ide xtd") || follows_type(place);
            const std::string_view name = is_type                                   ? "extended"
                                          : is_among(label_of(place), "rtr remote") ? "remote"
                                                                                    : "";
            if (!name.empty() && is_free(name)) return fmt::format("{1}{{{0}:0|1}}", name, pad);
        }
        const bool is_bus = is_among(label_of(place), "bus ch chn channel can") ||
                            (place < places_.id &&
                             all([](const LineWord* word) { return word->text.size() == 1; }) &&
                             !counts(words, 10));
        if (is_bus && is_free("bus")) return "{bus}";
        const bool has_time =
            std::ranges::contains(line_, Kind::time, &LineWord::kind) || !is_free("time");
        if (has_time ||
            !all([](const LineWord* word) { return word->value(10) && !word->has_prefix(); }))
            return "{*}";
        if (std::string time = spell_time(place, ""); !time.empty()) return time;
        if (!is_among(label_of(place), "t ts time timestamp") &&
            (!mostly_rises(words) || counts(words, 10)))
            return "{*}";
        constexpr std::size_t digits_of_microseconds_since_1970 = 16;
        return words[0]->text.size() == digits_of_microseconds_since_1970 ? "{time:us}"
                                                                          : "{time:ms}";
    }

    /// Whether a column of 0 and 1 has its ones where the IDs are too large to be standard.
    bool follows_type(std::size_t place) const {
        const auto is_large = [&](const LineWords* peer) {
            return (*peer)[places_.id].value(16) > max_standard_id;
        };
        const auto is_set = [&](const LineWords* peer) { return (*peer)[place].value(16) == 1U; };
        return place < places_.data && std::ranges::any_of(peers_, is_large) &&
               !std::ranges::all_of(peers_, is_set) &&
               std::ranges::all_of(
                   peers_, [&](const LineWords* peer) { return is_set(peer) || !is_large(peer); });
    }

    std::optional<std::string> spell_flag(std::size_t place) const {
        const LineWord& word = line_[place];
        const LineWord& next = line_[place + 1];
        const Column words = column(place);
        const auto find = [&](std::string_view names) {
            const auto found = std::ranges::find_if(
                words, [&](const LineWord* other) { return is_among(other->text, names); });
            return found == words.end() ? std::string{} : std::string((*found)->text);
        };
        // In `RTR: 0` and `Data: 11` the word is a label.
        if (next.is_number() && next.gap.find_first_of(":=") != std::string::npos &&
            place + 1 != places_.id)
            return std::nullopt;
        for (const Flag& flag : flags) {
            const bool is_set = is_among(word.text, flag.yes);
            if ((!is_set && !is_among(word.text, flag.no)) || !is_free(flag.name)) continue;
            // On a line with data, R is a direction.
            if (is_set && flag.name == "remote" && places_.end > places_.data) continue;
            if (flag.no == "data" && !is_set && place + 1 == places_.data) continue;
            std::string yes = find(flag.yes);
            if (yes.empty()) yes = spelt_like(flag.yes.substr(0, flag.yes.find(' ')), word.text);
            if (flag.no == "d" && find("d").empty() &&
                (!find("t").empty() || !places_.length || line_[*places_.length].value(10) == 0U))
                continue;
            return fmt::format("{{{}:{}|{}}}", flag.name, find(flag.no), yes);
        }
        return std::nullopt;
    }

    std::string spell_text(std::size_t place) const {
        const std::string_view text = line_[place].text;
        const std::string_view stem = text.substr(0, text.find_last_not_of("0123456789") + 1);
        const bool is_numbered = stem.size() < text.size();
        const bool is_label = text.size() == 1 &&
                              line_[place + 1].gap.find_first_of(":=") != std::string::npos &&
                              is_among(text, "t");
        if (layout::direction_named(stem) != Direction::unknown && is_free("direction") &&
            !is_label) {
            if (!is_numbered) return "{direction}";
            if (is_free("bus") && stem.size() > 1) return "{direction}{bus}";
        }
        if (is_numbered && is_among(stem, "can vcan ch bus chn channel") && is_free("bus"))
            return "{bus}";
        // A word that never changes must stay, so that a line with another one is noticed.
        constexpr std::size_t most_spellings = 2;
        std::set<std::string_view> spellings;
        for (const LineWord* word : column(place)) spellings.insert(word->text);
        return spellings.size() > most_spellings ? "{*}" : escaped(text);
    }

    const LineWords& line_;
    Places places_;
    std::vector<const LineWords*> peers_;  // the lines of the same shape, as far as the data
    LineDraft draft_;
};

/// The end of the bytes from `start` on, but of no more than `most`.
std::size_t end_of_bytes(const LineWords& line, std::size_t start, std::size_t most) {
    const LineWord& first = line[start];
    const std::size_t digits = first.is_number() ? first.digits().size() : 0;
    if (digits > 2 && digits % 2 == 0) return digits / 2 <= most ? start + 1 : start;
    std::size_t end = start;
    while (end - start < most && line[end].is_byte() &&
           (end == start || line[end].gap.find_first_not_of(" ,;:-|") == std::string::npos))
        ++end;
    return end;
}

std::size_t count_bytes(const LineWords& line, std::size_t start, std::size_t end) {
    return end == start + 1 && !line[start].is_byte() ? line[start].digits().size() / 2
                                                      : end - start;
}

/// Only words and small numbers may stand between the ID and the data.
bool may_stand_between(const LineWord& word) {
    return !word.text.empty() && (!word.is_number() || word.digits().size() <= 2);
}

bool follows_length_label(const LineWords& line, std::size_t place) {
    return place > 0 && is_among(line[place - 1].text, "len length dlc dl");
}

void add_places(const LineWords& line, std::size_t id, std::vector<Places>& all) {
    constexpr std::size_t furthest = 8;
    const auto first_number = [&](std::size_t from) {
        while (from + 1 < line.size() && !line[from].is_number()) ++from;
        return from;
    };
    const std::size_t data = first_number(id + 1);
    if (const std::size_t end = end_of_bytes(line, data, max_fd_length);
        end > data && data - id <= furthest && !follows_length_label(line, data))
        all.push_back({id, std::nullopt, data, end});

    const bool has_remote_word = std::ranges::any_of(
        line, [](const LineWord& word) { return is_among(word.text, "r rtr remote 远程帧"); });
    for (std::size_t length = 0; length < line.size() && length <= id + furthest; ++length) {
        if (length > id + 1 && !may_stand_between(line[length - 1])) break;
        const bool is_labelled = follows_length_label(line, length);
        if (length + 2 < id && !is_labelled) continue;
        const std::optional<std::uint64_t> value = line[length].value(10);
        if (length == id || !value || *value > max_fd_length || line[length].digits().size() > 2)
            continue;
        const auto count = static_cast<std::size_t>(*value);
        const std::size_t next = std::max(id, length) + 1;
        const std::size_t start = first_number(next);
        const std::size_t end = end_of_bytes(line, start, count);
        // More bytes than it says are padding if they fill a classic frame.
        const std::size_t shown =
            count_bytes(line, start, end_of_bytes(line, start, max_fd_length + 1));
        const bool is_padded = shown == max_classic_length && line[length].text.size() == 1 &&
                               (is_labelled || length > id);
        const bool has_text =
            end + 1 < line.size() &&
            std::ranges::any_of(std::span{line}.subspan(end).first(line.size() - end - 1),
                                [](const LineWord& word) { return !word.is_number(); });
        if (count > 0 && count_bytes(line, start, end) == count &&
            (shown == count || is_padded || (has_text && shown <= count + 2))) {
            all.push_back({id, length, start, end});
        } else if (has_remote_word && shown == 0) {
            const std::size_t empty = next + (is_among(line[next].text, "data") ? 1 : 0);
            all.push_back({id, length, empty, empty});
        }
    }
}

}  // namespace

std::vector<LineDraft> draft_patterns(const LineWords& line, std::span<const LineWords> sample) {
    constexpr std::size_t last_place_of_id = 16;
    std::vector<Places> all;
    for (std::size_t id = 0; id + 1 < line.size() && id <= last_place_of_id; ++id) {
        if (line[id].is_number() && line[id].digits().size() <= 9) add_places(line, id, all);
    }
    std::vector<LineDraft> drafts;
    for (const Places& places : all) {
        Drafter drafter(line, places, sample);
        for (const bool is_decimal : {false, true}) {
            if (std::optional<LineDraft> draft = drafter.draft(is_decimal))
                drafts.push_back(std::move(*draft));
        }
    }
    return drafts;
}

}  // namespace canfdcom::logs
