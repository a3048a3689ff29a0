# Of the folders of io/ that belong to a system, a build takes only its own.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "^io/(posix|linux|macos)/")
elseif(APPLE)
  list(FILTER sources EXCLUDE REGEX "^io/(linux|windows)/")
else()
  list(FILTER sources EXCLUDE REGEX "^io/(macos/|windows/|ports/listed_device_names)")
  # A target of its own, so that changing the option does not recompile the rest.
  list(REMOVE_ITEM sources io/linux/can_socket.cpp io/posix/no_can_socket.cpp)
  add_library(can_socket OBJECT
              $<IF:$<BOOL:${CANFDCOM_SOCKETCAN}>,io/linux/can_socket.cpp,io/posix/no_can_socket.cpp>)
  target_include_directories(can_socket PRIVATE .)
  target_link_libraries(can_socket PRIVATE fmt::fmt)
  list(APPEND sources $<TARGET_OBJECTS:can_socket>)
endif()

add_library(canfdcom STATIC ${sources})
target_include_directories(canfdcom PUBLIC .)
target_link_libraries(canfdcom
  PUBLIC fmt::fmt
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json serialport tomlplusplus::tomlplusplus)
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS CANFDCOM_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)
precompile_headers(canfdcom)

if(WIN32)
  target_link_libraries(canfdcom PRIVATE ntdll ws2_32)
  target_sources(canfdcom INTERFACE io/windows/manifest.rc)
else()
  find_package(Iconv REQUIRED)
  target_link_libraries(canfdcom PRIVATE Iconv::Iconv)
endif()
