# What shortens a clean build.

# A compiler cache does better without precompiled headers, unless it was told how to deal with them.
if(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS AND
   (NOT CMAKE_CXX_COMPILER_LAUNCHER OR DEFINED ENV{CANFDCOM_CACHE_TAKES_PCH}))
  set(CANFDCOM_PRECOMPILES ON)
endif()

# Parsing these takes half of a clean build.
function(precompile_headers target)
  if(CANFDCOM_PRECOMPILES)
    target_precompile_headers(${target} PRIVATE <base/precompiled.hpp>)
  endif()
endfunction()

# With CANFDCOM_UNITY, the files of each folder are compiled as one, which halves the time again.
# The names in their unnamed namespaces must then differ.
function(unite_by_folder target)
  if(NOT CANFDCOM_UNITY)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE path)
    cmake_path(GET path PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -Wno-shadow $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
