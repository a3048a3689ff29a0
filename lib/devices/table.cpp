#include "devices/table.hpp"

namespace canfdcom {

#define CANFDCOM_DECLARE_DEVICE(folder) Device folder##_device();
#define CANFDCOM_MAKE_DEVICE(folder) folder##_device(),

CANFDCOM_DEVICES(CANFDCOM_DECLARE_DEVICE)

DeviceTable device_table() {
    static const std::array table = {CANFDCOM_DEVICES(CANFDCOM_MAKE_DEVICE)};
    return table;
}

}  // namespace canfdcom
