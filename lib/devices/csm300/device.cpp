#include "codec/modes/table.hpp"
#include "devices/csm300/block.hpp"
#include "settings/settings.hpp"

namespace canfdcom {
namespace {

void find_traps(const Settings& settings, Problems& warnings) {
    if (settings.serial.baud > 921'600) {
        warnings.push_back(
            settings.problem("baud", "only the CSM330A has baud rates above 921600"));
    }
}

}  // namespace

Device csm300_device() {
    return {
        .name = "csm300",
        .product = "ZLG CSM300, ZLG CSM330A, Mornsun TD5USPCAN",
        .aliases = {"CSM300A", "CSM330A", "TD5USPCAN", "mornsun"},
        .noun = "module",
        .modes = {&modes::head_tail},
        .implied_mode = &modes::head_tail,
        .keys = {"direction", "head", "tail"},
        .undocumented_keys = {"extended", "id", "allow"},
        .has_frame_type = false,
        .profile_entries = {{"mode", R"("head-tail")", ProfileEntry::Whose::ours,
                             "the settings of its other modes are not documented"}},
        .bauds = {.listed = csm300::bauds},
        .bitrates = {.listed = csm300::bitrates},
        .find_traps = find_traps,
        .access = Access::read_and_write,
        .way_into_configuration = "hold CFG and MODE low, and pulse RST",
    };
}

}  // namespace canfdcom
