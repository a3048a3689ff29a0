# The libraries that we use.

set(CANFDCOM_HEADERS "" CACHE PATH
    "A folder with the headers of CLI11, fmt 9, nlohmann/json, toml++ and doctest, for a system that has no packages of them")

if(CANFDCOM_HEADERS)
  foreach(library CLI11::CLI11 nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus doctest::doctest)
    add_library(${library} INTERFACE IMPORTED)
    target_include_directories(${library} INTERFACE ${CANFDCOM_HEADERS})
  endforeach()
  add_library(fmt STATIC ${CMAKE_CURRENT_LIST_DIR}/cross/fmt.cpp)
  target_include_directories(fmt SYSTEM PUBLIC ${CANFDCOM_HEADERS})
  add_library(fmt::fmt ALIAS fmt)
else()
  find_package(CLI11 REQUIRED)
  find_package(fmt REQUIRED)
  find_package(nlohmann_json REQUIRED)
  find_package(tomlplusplus REQUIRED)
  if(BUILD_TESTING)
    find_package(doctest REQUIRED)
  endif()
endif()

# The ZIP for Windows has no DLL for it.
if(WIN32 AND CMAKE_CROSSCOMPILING)
  find_library(ZLIB_LIBRARY libz.a REQUIRED)
endif()
find_package(ZLIB REQUIRED)

find_path(CANFDCOM_SERIALPORT_HEADERS libserialport.h REQUIRED)
find_library(CANFDCOM_SERIALPORT_LIBRARY serialport REQUIRED)
add_library(serialport INTERFACE IMPORTED)
target_include_directories(serialport INTERFACE ${CANFDCOM_SERIALPORT_HEADERS})
target_link_libraries(serialport INTERFACE ${CANFDCOM_SERIALPORT_LIBRARY})
