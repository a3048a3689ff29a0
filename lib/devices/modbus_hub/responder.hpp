#pragma once

#include "devices/modbus_hub/protocol.hpp"
#include "settings/settings.hpp"

namespace canfdcom::hub {

/// What a hub keeps without power.
struct Memory {
    SerialLine serial = factory_line;
    CanSettings can;
    std::optional<IdList> filter;
    std::string version = "canfdcom-emulate";

    static Memory of(const Settings& settings);
    static Memory factory();

    void apply_to(Settings& settings) const;
    bool operator==(const Memory&) const = default;
};

/// The emulated hub's end of the configuration protocol.
class Responder {
public:
    explicit Responder(Memory memory) : memory_(std::move(memory)) {}

    /// Obeys a valid packet and returns the reply. There is none to a change of the serial line,
    /// nor to data that the manual does not allow (our choice).
    Bytes answer(ByteView packet);

    /// Takes a frame from the bus, for monitoring and detection.
    void observe(const Frame& frame);

    const Memory& memory() const { return memory_; }

private:
    /// What a restart forgets.
    struct Activity {
        bool monitoring = false;
        Bytes monitored;
        bool detecting = false;
        std::optional<DetectedNode> detected;
    };

    std::optional<Bytes> obey(Function function, ByteView data);
    std::optional<Bytes> obey(Function function);
    std::optional<Bytes> obey(Function function, Byte value);

    Memory memory_;
    Activity activity_;
};

}  // namespace canfdcom::hub
