# What differs in a build for Linux.

if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  # For files over 4 GiB and times after 2038.
  add_compile_definitions(_FILE_OFFSET_BITS=64 _TIME_BITS=64)
endif()

# A GCC that was installed beside the system's own has a newer C++ library than other machines with
# that system have. The programs then carry it with them.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_CROSSCOMPILING)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.so
                  OUTPUT_VARIABLE runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(REAL_PATH "${runtime}" runtime)
  if(NOT runtime MATCHES "^/usr/lib")
    add_link_options(-static-libstdc++)
  endif()
endif()
