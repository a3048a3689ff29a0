# The Debian package: run `cpack` in the build folder.

set(CPACK_GENERATOR DEB)
# Debian requires an address and the project has none, so this one is reserved never to exist.
set(CPACK_PACKAGE_CONTACT "The canfdcom authors <nobody@canfdcom.invalid>"
    CACHE STRING "The maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "command-line tools for serial-CAN converters")
set(CPACK_PACKAGE_DESCRIPTION
"Decodes and encodes the serial bytes of serial-CAN converters, bridges a
converter to SocketCAN or SLCAN, and emulates one. Further tools set
converters up from profiles, send firmware by XMODEM or YMODEM, and
compute CAN bit timing.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian_policy.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What the examples use.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "can-utils, lrzsz, mbpoll, python3-can, socat, tshark")

include(CPack)
