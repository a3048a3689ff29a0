#include "devices/robotell/provisioning.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/hex.hpp"
#include "devices/robotell/registers.hpp"
#include "provision/packet_exchange.hpp"

namespace canfdcom::robotell {
namespace {

class Adapter final : public Unit {
public:
    Adapter(Link& link, const Contact& contact)
        : exchange_(link, {.mode = Mode::robotell, .role = Role::host}, contact.patience, {}) {
        read_again();
    }

    Facts held() override { return held_; }

    void read_again() override {
        // A late answer to a write must not pass for the value. It comes before this one's.
        if (has_written_) ask(registers.back().id, registers.back().read_request());
        held_.clear();
        for (const Register& one : registers)
            held_.push_back(one.fact(one.value_in(ask(one.id, one.read_request()))));
    }

    Identity identify() override {
        std::string serial_number;
        for (const std::uint32_t id : {serial_number_id + 0, serial_number_id + 1}) {
            const Frame half = ask(id, read_request(id, max_classic_length));
            serial_number += to_hex(std::span{half.data}.first(max_classic_length), "");
        }
        // The number has 12 bytes, as python-can reads it. The rest may be anything.
        serial_number.resize(24);
        return {{{"serial-number", serial_number}},
                {fmt::format("Read from the adapter with serial number {}.", serial_number)}};
    }

    Outcome write(const Step& step, const Settings& profile) override {
        const Register& one =
            *std::ranges::find(registers, step.settings.front().key, &Register::key);
        ask(one.id, one.write_request(one.wanted(profile).value()));
        has_written_ = true;
        return Outcome::acknowledged;
    }

private:
    Frame ask(std::uint32_t id, ByteView request) {
        const auto is_answer = [&](ByteView packet) {
            return echo_.answer_in(packet, id).has_value();
        };
        return read_packet(exchange_.ask(request, is_answer)).value();
    }

    PacketExchange exchange_;
    EchoFilter echo_;
    bool has_written_ = false;
    Facts held_;
};

class AdapterProvisioner final : public Provisioner {
    Plan plan(const Settings& profile) const override {
        return step_for_each(profile, {"bitrate", "single-shot"});
    }

    std::vector<Bytes> packets(const Settings& profile, const Contact& /*contact*/) const override {
        std::vector<Bytes> writes;
        for (const Register& one : registers) {
            if (const auto value = one.wanted(profile)) writes.push_back(one.write_request(*value));
        }
        return writes;
    }

    std::unique_ptr<Unit> connect(Link& link, const Contact& contact) const override {
        return std::make_unique<Adapter>(link, contact);
    }
};

}  // namespace

std::unique_ptr<Provisioner> make_provisioner() {
    return std::make_unique<AdapterProvisioner>();
}

}  // namespace canfdcom::robotell
