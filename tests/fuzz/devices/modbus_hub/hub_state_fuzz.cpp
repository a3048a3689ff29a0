// A state file is refused, or gives a hub that can answer and be saved again.

#include "base/error.hpp"
#include "devices/modbus_hub/state.hpp"
#include "require.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace canfdcom;
    using namespace canfdcom::hub;
    Memory memory;
    try {
        memory = parse_state("state", {data, size});
    } catch (const UsageError& error) {
        require(std::string_view(error.what()).starts_with("state: "), "a refusal names the file");
        return 0;
    }
    const Bytes reply =
        Responder(memory).answer(make_packet(Function::link, std::array{login_mark}));
    require(parse_login(data_of(reply)) == memory.can, "a login reads the state back");
    const std::string saved = format_state(memory);
    require(format_state(parse_state("", as_bytes(saved))) == saved, "saving changes nothing");
    return 0;
}
