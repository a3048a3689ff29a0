#pragma once

// Converters written from their protocols. They share no code with the tools or the emulator.

#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace canfdcom::test {

using Memory = std::map<std::string, std::string>;

/// An answer, in the parts between which a device may pause.
using Parts = std::vector<std::string>;

inline std::string octets(std::initializer_list<unsigned> values) {
    std::string text;
    for (const unsigned value : values) text += static_cast<char>(value);
    return text;
}

inline unsigned octet_at(const std::string& text, std::size_t at) {
    return static_cast<unsigned char>(text.at(at));
}

inline unsigned sum_of(const std::string& text) {
    unsigned sum = 0;
    for (std::size_t i = 0; i < text.size(); ++i) sum += octet_at(text, i);
    return sum % 256;
}

struct Model {
    virtual ~Model() = default;

    /// Takes one write of the host. With `refuses`, it changes no setting, and says so if it can.
    virtual Parts hear(const std::string& bytes, bool refuses) = 0;

    Memory saved;            // what it has after a power cycle
    std::uint32_t baud = 0;  // at which it hears; 0 for any
    bool in_command_mode = false;
    std::string on_bus;  // what it took for data
};

/// The ECAN-401 or the E810. Both store a setting at once.
struct EbyteModel final : Model {
    explicit EbyteModel(bool e810) : is_e810(e810) {
        saved = {{"CAN", "100,70,NDTF"}, {"MODE", "TRANS"}, {"UART", "115200,8,1,NONE,NFC"}};
    }

    Parts hear(const std::string& bytes, bool refuses) override {
        pending += bytes;
        if (!in_command_mode) return look_for_escape();
        if (!pending.contains('\r')) return {};
        const std::string line = std::exchange(pending, {});
        if (line.starts_with('\r')) return {};
        if (refuses || !line.starts_with("AT+")) return {"\r\n+ERR=-2\r\n"};
        const std::size_t end = line.find_first_of("=?\r");
        const std::string name = line.substr(3, end - 3);
        if (name == "EXAT" || name == "REBT") {
            in_command_mode = false;
        } else if (line[end] == '=') {
            saved.at(name) = line.substr(end + 1, line.find('\r') - end - 1);
        } else if (is_e810) {
            return {"\r\n+OK=" + saved.at(name) + "\r\n"};
        } else {
            return {"\r\n+OK\r\n", "AT+" + name + "=" + saved.at(name) + "\r\n"};
        }
        return {"\r\n+OK\r\n"};
    }

    Parts look_for_escape() {
        const std::string escape = is_e810 ? "+++AT\r" : "+++AT";
        in_command_mode = pending == escape;
        if (!escape.starts_with(pending)) on_bus += std::exchange(pending, {});
        if (!in_command_mode) return {};
        pending.clear();
        return {is_e810 ? "\r\n+OK\r\n" : "\r\nAT MODE\r\n"};
    }

    bool is_e810;
    std::string pending;
};

struct RobstrideModel final : Model {
    RobstrideModel() { saved = {{"rate", "1000000"}}; }

    Parts hear(const std::string& bytes, bool refuses) override {
        const std::string line = bytes.substr(0, bytes.size() - 2);
        if (refuses || (!in_command_mode && line.starts_with("AT+CAN"))) return {"ERROR\r\n"};
        if (line == "AT+CAN_BAUD=?") return {"+CAN_BAUD:" + saved["rate"] + "\r\n"};
        if (line.starts_with("AT+CAN_BAUD=")) saved["rate"] = line.substr(12);
        in_command_mode = line != "AT+AT";
        return {"OK\r\n"};
    }
};

/// A converter with made-up commands, which keeps nothing until it is told to save.
struct SavingModel final : Model {
    static constexpr const char* command_set = R"(
        format = 1
        start = ["AT+LOGIN"]
        save = ["AT+STORE"]
        finish = ["AT+RUN"]
        restart = ["AT+BOOT"]
        setting = [{ set = "AT+BUS={bitrate:k}", get = "AT+BUS?", reply = "+BUS:{bitrate:k}" },
                   { set = "AT+TERM={termination}" },
                   { set = "AT+ID={id:X}", get = "AT+ID?", reply = "+ID:{id:X}" }]
        list = [{ key = "allow", clear = "AT+PASS=", add = "AT+PASS={first:X};" }])";

    explicit SavingModel(bool ok_after_value) : sends_ok(ok_after_value) {
        values = saved = {{"BUS", "1000"}, {"TERM", "0"}, {"ID", "7DF"}, {"PASS", "1;"}};
    }

    Parts hear(const std::string& bytes, bool refuses) override {
        if (refuses) return {"ERROR\r\n"};
        const std::size_t end = bytes.find_first_of("=?\r");
        const std::string name = bytes.substr(3, end - 3);
        in_command_mode = name != "RUN" && name != "BOOT";
        if (bytes[end] == '?') {
            const std::string value = "+" + name + ":" + values.at(name) + "\r\n";
            return sends_ok ? Parts{value, "OK\r\n"} : Parts{value};
        }
        if (bytes[end] == '=') {
            const std::string value = bytes.substr(end + 1, bytes.size() - end - 3);
            values.at(name) = name == "PASS" && !value.empty() ? values[name] + value : value;
        }
        if (name == "STORE") saved = values;
        if (name == "BOOT") values = saved;
        return {"OK\r\n"};
    }

    bool sends_ok;
    Memory values;
};

struct Csm300Model final : Model {
    Csm300Model() { saved = {{"block", octets({1, 8, 1, 0, 12}) + std::string(55, '\1')}}; }

    static std::string packet(const std::string& body) {
        const std::string start = "\xF7\xF8" + body;
        return start + std::accumulate(start.begin(), start.end(), '\0', [](char all, char one) {
                   return static_cast<char>(all ^ one);
               });
    }

    Parts hear(const std::string& bytes, bool refuses) override {
        if (refuses) return {packet(octets({octet_at(bytes, 2), 0x07}))};
        if (bytes[2] == 3) return {packet(octets({3, 60}) + saved["block"])};
        saved["block"] = bytes.substr(4, 60);
        return {packet(octets({1, 0x13}))};
    }
};

struct GvretModel final : Model {
    GvretModel() { saved["bus"] = octets({0x01, 0x20, 0xA1, 0x07, 0}); }

    Parts hear(const std::string& bytes, bool refuses) override {
        if (bytes.ends_with("\xF1\x06")) return {"\xF1\x06" + saved["bus"], std::string(5, '\0')};
        const bool is_silent = (bytes[5] & 0x20) != 0;
        if (!refuses)
            saved["bus"] = octets({is_silent ? 0x11U : 0x01U}) + bytes.substr(2, 3) + '\0';
        return {};
    }
};

struct ZqwlModel final : Model {
    Parts hear(const std::string& bytes, bool refuses) override {
        if (bytes.empty() || refuses) return {};
        if (bytes[2] == 0x42) code = bytes.substr(6, 1);
        if (bytes[2] != 0x44) return {};
        saved["code"] = code;
        return {"\x5A\xFF" + std::string(14, '\0') + '\xA5'};
    }

    std::string code;
};

struct DamiaoModel final : Model {
    Parts hear(const std::string& bytes, bool refuses) override {
        if (!refuses) saved["rate"] = bytes.substr(2, 1);
        return {octets({0xAA, refuses ? 0x03U : 0x13U}) + std::string(13, '\0') + '\x55'};
    }
};

/// It answers a write with the request, even if it does not keep the value.
struct RobotellModel final : Model {
    explicit RobotellModel(bool keeps_type) : answers_as_asked(keeps_type) {
        saved = {{"\xD0", octets({0x20, 0xA1, 7, 0})}, {"\xA0", "\1"}};
    }

    Parts hear(const std::string& bytes, bool refuses) override {
        std::string body;
        for (std::size_t at = 2; body.size() < 16; ++at)
            body += bytes[bytes[at] == '\xA5' ? ++at : at];
        std::string& value = saved.at(body.substr(0, 1));
        if (body[15] != 0) {
            body.replace(4, value.size(), value);
        } else if (!refuses) {
            value = body.substr(4, value.size());
        }
        if (!answers_as_asked) body[15] = 0;
        std::string answer = "\xAA\xAA";
        for (const char c : body + octets({sum_of(body)})) {
            if (c == '\xAA' || c == '\x55' || c == '\xA5') answer += '\xA5';
            answer += c;
        }
        return {answer + octets({0x55, 0x55})};
    }

    bool answers_as_asked;  // a remote frame with a remote frame
};

struct HubModel final : Model {
    HubModel() {
        saved = {{"3", octets({0})}, {"4", octets({1})}, {"5", octets({3})}, {"9", "V1"}};
        baud = 57'600;
    }

    Parts hear(const std::string& bytes, bool refuses) override {
        const unsigned function = octet_at(bytes, 2);
        const std::string name = std::to_string(function);
        std::string data = bytes.substr(3, bytes.size() - 5);
        if (function != 1 && function != 2 && !refuses) saved[name] = data;
        if (function == 0 && !refuses) baud = 256 * octet_at(data, 2) + octet_at(data, 3);
        if (function == 0 || (function == 6 && refuses)) return {};
        data = function == 1                    ? data + saved["3"] + saved["4"] + saved["5"]
               : function == 2                  ? saved["9"]
               : function == 6 || function == 9 ? ""
                                                : saved.at(name);
        const std::string body = octets({function}) + data;
        return {octets({0xFF, static_cast<unsigned>(data.size() + 5)}) + body +
                octets({sum_of(body), 0x16})};
    }
};

/// It answers only the request for its status.
struct UsbCanAModel final : Model {
    Parts hear(const std::string& bytes, bool refuses) override {
        if (bytes[2] == 4) return {bytes};
        if (!refuses) saved[bytes.substr(2, 1)] = bytes.substr(3, 2);
        return {};
    }
};

}  // namespace canfdcom::test
