// Each step of each provisioning conversation goes wrong in turn. Success must still be true.

#include <doctest/doctest.h>

#include <random>
#include <set>

#include "devices/driver.hpp"
#include "devices/table.hpp"
#include "fake_link.hpp"
#include "io/wait.hpp"
#include "provision/at/configurator.hpp"
#include "provision/check.hpp"
#include "provision/listening.hpp"
#include "unit_models.hpp"

namespace canfdcom::test {
namespace {

enum class Trouble {
    request_lost,
    answer_lost,
    end_lost,  // of an answer that has several parts
    answer_late,
    end_late,
    refused,
    echoed,
    only_echoed,
    interrupted,
};

struct Mishap {
    Trouble trouble;
    Duration delay{};
};

const std::vector<Mishap> mishaps = {
    {Trouble::request_lost},
    {Trouble::answer_lost},
    {Trouble::end_lost},
    {Trouble::answer_late, 600ms},
    {Trouble::answer_late, 2500ms},
    {Trouble::answer_late, 7s},
    {Trouble::end_late, 600ms},
    {Trouble::end_late, 2500ms},
    {Trouble::end_late, 7s},
    {Trouble::refused},
    {Trouble::refused, 700ms},
    {Trouble::echoed, 30ms},
    {Trouble::only_echoed},
    {Trouble::interrupted},
    {Trouble::interrupted, 300ms},
};

/// By the number of the host's write.
using Schedule = std::map<std::size_t, Mishap>;

/// The line to a model, which answers in order.
class TroubledLink final : public FakeLink {
public:
    TroubledLink(Model& model, Schedule planned) : schedule(std::move(planned)), model_(model) {
        on_write = [this](ByteView bytes) { carry(std::string(as_text(bytes))); };
    }

    Bytes read(Duration timeout) override {
        if (std::exchange(is_interrupted_, false)) throw Interrupted();
        Bytes bytes = FakeLink::read(timeout);
        if (!is_tuned()) std::ranges::fill(bytes, 0);
        return bytes;
    }

    Schedule schedule;
    bool echoes = false;

private:
    bool is_tuned() const { return model_.baud == 0 || line == SerialLine{model_.baud}; }

    void carry(const std::string& request) {
        using enum Trouble;
        const auto found = schedule.find(writes.size() - 1);
        const auto has = [&](Trouble trouble) {
            return found != schedule.end() && found->second.trouble == trouble;
        };
        const Duration delay = found != schedule.end() ? found->second.delay : 0s;
        is_interrupted_ = has(interrupted);
        if (echoes || has(echoed) || has(only_echoed)) answer(0ms, request);
        if (has(request_lost) || has(only_echoed)) return;
        if (!is_tuned()) return;
        Parts parts = model_.hear(request, has(refused));
        if (has(answer_lost)) return;
        if (has(end_lost) && !parts.empty()) parts.pop_back();
        for (const std::string& part : parts) {
            const bool is_late = &part == (has(end_late) ? &parts.back() : &parts.front());
            busy_until_ = std::max(busy_until_, now()) + 5ms + (is_late ? delay : 0s);
            answer(busy_until_ - now(), part);
        }
    }

    Model& model_;
    Instant busy_until_;
    bool is_interrupted_ = false;
};

struct Case {
    std::string device;
    std::string profile;
    std::function<std::unique_ptr<Model>()> make_model;
    Memory wanted;
};

template <typename Kind, typename... Arguments>
std::function<std::unique_ptr<Model>()> model(Arguments... arguments) {
    return [=] { return std::make_unique<Kind>(arguments...); };
}

std::vector<Case> all_cases() {
    const std::string ebyte = "can = {bitrate = '500k', id = 0x12}\nconversion.mode = 'fixed13'";
    const Memory ebyte_memory = {
        {"CAN", "500,12,NDTF"}, {"MODE", "PROTOL"}, {"UART", "115200,8,1,NONE,NFC"}};
    const std::string saving =
        "can = {bitrate = '250k', termination = true, id = 0x12}\nfilter.allow = ['008', '009']";
    const Memory saving_memory = {{"BUS", "250"}, {"TERM", "1"}, {"ID", "12"}, {"PASS", "8;9;"}};
    const Memory only_rate = {{"BUS", "250"}, {"TERM", "0"}, {"ID", "7DF"}, {"PASS", "1;"}};
    const std::string robotell = "can = {bitrate = '1M', single-shot = true}";
    const Memory robotell_memory = {{"\xD0", octets({0x40, 0x42, 0x0F, 0})}, {"\xA0", octets({0})}};
    return {
        {"ecan-401", ebyte, model<EbyteModel>(false), ebyte_memory},
        {"e810", ebyte, model<EbyteModel>(true), ebyte_memory},
        {"robstride", "can.bitrate = '500k'", model<RobstrideModel>(), {{"rate", "500000"}}},
        {"canfdcom", saving, model<SavingModel>(true), saving_memory},
        {"canfdcom", saving, model<SavingModel>(false), saving_memory},
        {"canfdcom", "can.bitrate = '250k'", model<SavingModel>(true), only_rate},
        {"csm300",
         "can.bitrate = '250k'",
         model<Csm300Model>(),
         {{"block", octets({1, 8, 1, 0, 10}) + std::string(55, '\1')}}},
        {"damiao", "can.bitrate = '250k'", model<DamiaoModel>(), {{"rate", "\5"}}},
        {"gvret",
         "can = {bitrate = '250k', listen-only = true}",
         model<GvretModel>(),
         {{"bus", octets({0x11, 0x90, 0xD0, 0x03, 0})}}},
        {"zqwl", "can.bitrate = '500k'", model<ZqwlModel>(), {{"code", octets({0x25})}}},
        {"robotell", robotell, model<RobotellModel>(false), robotell_memory},
        {"robotell", robotell, model<RobotellModel>(true), robotell_memory},
        {"robotell",
         "can.bitrate = '1M'",
         model<RobotellModel>(false),
         {{"\xD0", robotell_memory.at("\xD0")}, {"\xA0", "\1"}}},
        {"modbus-hub",
         "label = 'A'\nserial.baud = 9600\ncan = {bitrate = '250k', extended = true}\nfilter.allow "
         "= ['001']",
         model<HubModel>(),
         {{"0", octets({0, 0, 0x25, 0x80, 0})},
          {"3", "\1"},
          {"4", "\1"},
          {"5", "\5"},
          {"9", "A"},
          {"6", octets({1, 0, 0, 0, 0, 1})}}},
        {"usb-can-a",
         "can.bitrate = '250k'\nfilter.allow = ['008']",
         model<UsbCanAModel>(),
         {{"\x12", "\5\1"}, {"\x10", "\1\10"}}},
    };
}

class Trials {
public:
    explicit Trials(const Case& one) : case_(one) {
        const Device& device = find_device(device_table(), one.device);
        const auto checked =
            check_profile(device_table(), "profile", as_bytes(one.profile), &device);
        REQUIRE(checked.report.faults.empty());
        profile_ = checked.settings;
        Problems faults;
        const at::CommandSet made_up = at::read_command_set(
            "set", as_bytes(std::string_view(SavingModel::command_set)), faults);
        REQUIRE(faults.empty());
        if (driver_of(device).make_configurator != nullptr) {
            configurator_ = driver_of(device).make_configurator();
        } else {
            configurator_ = at::make_configurator(at::built_in_set(device).value_or(made_up));
        }
    }

    /// Of a conversation in which nothing goes wrong.
    std::size_t count_steps() {
        const auto unit = case_.make_model();
        TroubledLink link(*unit, {});
        REQUIRE(apply(link, *unit));
        return link.writes.size();
    }

    /// Applies the profile with the mishaps, and then again without.
    void run(const Schedule& schedule, bool echoes = false) {
        std::string plan;
        for (const auto& [step, mishap] : schedule) {
            plan += "step " + std::to_string(step) + ": trouble " +
                    std::to_string(static_cast<int>(mishap.trouble)) + ", " +
                    std::to_string(mishap.delay / 1ms) + " ms; ";
        }
        CAPTURE(plan);
        CAPTURE(echoes);
        const auto unit = case_.make_model();
        TroubledLink link(*unit, schedule);
        link.echoes = echoes;
        const bool is_done = apply(link, *unit);
        if (schedule.size() == 1 && schedule.begin()->second.trouble == Trouble::interrupted) {
            CHECK_FALSE(is_done);
            CHECK_FALSE(unit->in_command_mode);
            CHECK(unit->on_bus == "");
        }
        if (is_done && unit->in_command_mode) CHECK(has_warned_);

        link.schedule.clear();
        if (!apply(link, *unit)) {
            // Late answers of the first run may have got in the way.
            listen_for(link, 1min);
            CHECK((apply(link, *unit) || echoes));
        }
        if (echoes) return;
        CHECK(unit->saved == case_.wanted);
        CHECK_FALSE(unit->in_command_mode);
    }

private:
    bool apply(TroubledLink& link, const Model& unit) {
        has_warned_ = false;
        Contact contact{.hint = profile_.serial,
                        .timeout = configurator_->usual_timeout(),
                        .say = [this](const Message& message) {
                            has_warned_ |= message.severity == Severity::warning;
                        }};
        contact.now.device = profile_.device;
        UnitReport report{"port", configurator_->settings_to_write(profile_)};
        try {
            configurator_->apply(link, contact, profile_, report);
        } catch (const IoError&) {
            return false;
        }
        // A device that acknowledges nothing can lose a setting unseen. The report then says
        // "sent".
        const auto is_only_sent = [](const SettingReport& one) {
            return one.outcome == Outcome::sent;
        };
        if (!std::ranges::all_of(report.settings, is_only_sent)) CHECK(unit.saved == case_.wanted);
        return true;
    }

    const Case& case_;
    Settings profile_;
    std::unique_ptr<Configurator> configurator_;
    bool has_warned_ = false;
};

void for_each_case(const std::function<void(Trials&, std::size_t steps)>& test) {
    for (const Case& one : all_cases()) {
        CAPTURE(one.device);
        CAPTURE(one.profile);
        Trials trials(one);
        test(trials, trials.count_steps());
    }
}

TEST_CASE("failing step: every device that can be provisioned has a model") {
    std::set<std::string, std::less<>> modelled;
    for (const Case& one : all_cases()) modelled.insert(one.device);
    for (const Device& device : listed(device_table())) {
        CAPTURE(device.name);
        CHECK((device.access == Access::vendor_program || modelled.contains(device.name)));
    }
}

TEST_CASE("failing step: each in turn, also on a line that echoes") {
    for_each_case([](Trials& trials, std::size_t steps) {
        for (std::size_t step = 0; step < steps; ++step) {
            for (const Mishap& mishap : mishaps) trials.run({{step, mishap}});
            for (const Trouble trouble : {Trouble::request_lost, Trouble::refused})
                trials.run({{step, {trouble, 30ms}}}, true);
        }
    });
}

TEST_CASE("failing step: a late answer, and then a request that is refused or lost") {
    for_each_case([](Trials& trials, std::size_t steps) {
        for (std::size_t step = 0; step < steps; ++step) {
            for (const Duration delay : {600ms, 2500ms}) {
                const Mishap late{Trouble::end_late, delay};
                trials.run({{step, late}, {step + 1, {Trouble::refused, 700ms}}});
                trials.run({{step, late}, {step + 1, {Trouble::request_lost}}});
            }
        }
    });
}

TEST_CASE("failing step: three at random") {
    std::mt19937 random(21);
    for_each_case([&](Trials& trials, std::size_t steps) {
        for (int i = 0; i < 30; ++i) {
            Schedule schedule;
            while (schedule.size() < 3) {
                const std::size_t step = random() % (steps + 3);
                const Mishap& mishap = mishaps[random() % mishaps.size()];
                // A line echoes always or never. One echo can equal a robotell's true answer.
                if (mishap.trouble != Trouble::echoed && mishap.trouble != Trouble::only_echoed)
                    schedule.emplace(step, mishap);
            }
            trials.run(schedule, i % 4 == 0);
        }
    });
}

}  // namespace
}  // namespace canfdcom::test
