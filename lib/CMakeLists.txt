# Each folder is a layer, and a library that is linked only with those before it.
set(layers base can io text timing signals isotp codec logs settings capture analysis relay flash provision
           devices cli)

# Of the folders of io/ that belong to a system, a build takes only its own.
if(WIN32)
  set(foreign "^io/(posix|linux|macos)/")
elseif(APPLE)
  set(foreign "^io/(linux|windows)/")
else()
  set(foreign "^io/(macos/|windows/|ports/listed_device_names|linux/can_socket|posix/no_can_socket)")
endif()

set(below fmt::fmt)
foreach(layer IN LISTS layers)
  set(target canfdcom_${layer})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${layer}/*.cpp)
  list(FILTER sources EXCLUDE REGEX ${foreign})
  add_library(${target} STATIC ${sources})
  unite_by_folder(${target})
  target_include_directories(${target} PUBLIC .)
  target_link_libraries(${target}
    PUBLIC ${below}
    PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json serialport tomlplusplus::tomlplusplus)
  # A layer can be compiled before those below it are.
  set_target_properties(${target} PROPERTIES OPTIMIZE_DEPENDENCIES ON)
  if(layer STREQUAL base)
    precompile_headers(${target})
  elseif(CANFDCOM_PRECOMPILES)
    target_precompile_headers(${target} REUSE_FROM canfdcom_base)
  endif()

  # A tool takes only what it uses. This takes all of the layer, so it fails on any call upwards.
  add_executable(layer-${layer} EXCLUDE_FROM_ALL $<TARGET_OBJECTS:${target}> ../cmake/empty_main.cpp)
  target_link_libraries(layer-${layer} PRIVATE ${target})
  list(APPEND layer_checks layer-${layer})
  set(below ${target})
endforeach()
add_custom_target(layers DEPENDS ${layer_checks})
add_library(canfdcom ALIAS ${below})

# Each mode has the same names for its own parts.
file(GLOB modes codec/modes/*.cpp)
set_source_files_properties(${modes} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

target_link_libraries(canfdcom_text PRIVATE ZLIB::ZLIB)
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS CANFDCOM_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)

if(WIN32)
  target_link_libraries(canfdcom_io PRIVATE ntdll ws2_32)
  target_sources(canfdcom_cli INTERFACE io/windows/manifest.rc)
else()
  find_package(Iconv REQUIRED)
  target_link_libraries(canfdcom_io PRIVATE Iconv::Iconv)
endif()
if(NOT WIN32 AND NOT APPLE)
  # A target of its own, so that changing the option does not recompile the rest.
  add_library(can_socket OBJECT
              $<IF:$<BOOL:${CANFDCOM_SOCKETCAN}>,io/linux/can_socket.cpp,io/posix/no_can_socket.cpp>)
  target_include_directories(can_socket PRIVATE .)
  target_link_libraries(can_socket PRIVATE fmt::fmt)
  target_sources(canfdcom_io PRIVATE $<TARGET_OBJECTS:can_socket>)
endif()
