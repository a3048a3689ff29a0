find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(serialport REQUIRED IMPORTED_TARGET libserialport)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(CANFDCOM_SOCKETCAN)
  list(FILTER sources EXCLUDE REGEX "/no_can_socket\\.cpp$")
else()
  list(FILTER sources EXCLUDE REGEX "/can_socket\\.cpp$")
endif()

add_library(canfdcom STATIC ${sources})
target_include_directories(canfdcom PUBLIC .)
target_link_libraries(canfdcom
  PUBLIC fmt::fmt
  PRIVATE CLI11::CLI11 Iconv::Iconv nlohmann_json::nlohmann_json PkgConfig::serialport
          tomlplusplus::tomlplusplus)
set_source_files_properties(cli/command_line.cpp
  PROPERTIES COMPILE_DEFINITIONS CANFDCOM_VERSION="${PROJECT_VERSION}")

# Parsing these takes half of a clean build. A compiler cache does better without.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  target_precompile_headers(canfdcom PRIVATE <algorithm> <array> <chrono> <functional> <map> <memory>
                            <optional> <span> <string> <vector> <fmt/core.h>)
endif()
