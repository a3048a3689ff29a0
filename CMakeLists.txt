cmake_minimum_required(VERSION 4.4)
project(canfdcom VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "Command-line tools for serial-CAN converters")

option(BUILD_TESTING "Build the tests" OFF)
option(CANFDCOM_SOCKETCAN "Let the bridge and the emulator use SocketCAN interfaces" ON)
option(CANFDCOM_WERROR "Treat compiler warnings as errors" OFF)
option(CANFDCOM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(CANFDCOM_UNITY "Compile each folder as one file" OFF)

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
  message(FATAL_ERROR "canfdcom needs GCC 16 or newer, but ${CMAKE_CXX_COMPILER} is GCC "
                      "${CMAKE_CXX_COMPILER_VERSION}. Choose another compiler with CXX.")
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wold-style-cast -Wnon-virtual-dtor $<$<BOOL:${CANFDCOM_WERROR}>:-Werror>)
# On ARM, GCC notes every argument that its old versions passed in another way.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>)
if(CANFDCOM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    # The unit tests and the fuzzers then share one library.
    add_compile_options(-fsanitize=fuzzer-no-link)
  endif()
endif()

if(WIN32)
  include(cmake/windows.cmake)
elseif(LINUX)
  include(cmake/linux.cmake)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/build_time.cmake)
add_subdirectory(lib)
add_subdirectory(tools)
add_subdirectory(man)
add_subdirectory(completions)
install(FILES LICENSE TYPE DOC)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY examples TYPE DOC USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
include(cmake/package.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
