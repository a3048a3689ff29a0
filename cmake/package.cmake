# The Debian package, or the ZIP for Windows: run `cpack` in the build folder.

set(CPACK_STRIP_FILES ON)
if(WIN32)
  set(CPACK_GENERATOR ZIP)
  set(CPACK_PACKAGE_FILE_NAME ${PROJECT_NAME}-${PROJECT_VERSION}-windows-x64)
  include(CPack)
  return()
endif()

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
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian_policy.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These link canfdcom-extcap into the folder where Debian's Wireshark looks.
foreach(script postinst prerm)
  configure_file(${CMAKE_CURRENT_LIST_DIR}/debian/${script} debian/${script} @ONLY)
  list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/debian/${script})
endforeach()
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# What the examples use.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "can-utils, lrzsz, mbpoll, python3-can, socat, tshark, xxd")

include(CPack)
