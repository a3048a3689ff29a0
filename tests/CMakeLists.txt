file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/*.cpp)
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  list(FILTER sources EXCLUDE REGEX "/unit/io/linux/")
endif()
add_executable(unit-tests ${sources})
target_link_libraries(unit-tests PRIVATE canfdcom doctest::doctest)
target_include_directories(unit-tests PRIVATE unit/support)
# Optimising assertions costs more time than it saves.
target_compile_options(unit-tests PRIVATE -O0)
# doctest 2.4 includes <ciso646> and uses __COUNTER__.
target_compile_options(unit-tests PRIVATE "$<$<CXX_COMPILER_ID:Clang>:-Wno-pedantic;-Wno-error=cpp>")
target_compile_definitions(unit-tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
precompile_headers(unit-tests)
unite_by_folder(unit-tests)
add_test(NAME unit COMMAND unit-tests)

# Programs for another system are tested by the scripts in .ci.
if(WIN32 OR CMAKE_CROSSCOMPILING)
  return()
endif()

# Debian's python3-* packages belong to its own interpreter, whichever is first on PATH.
find_program(CANFDCOM_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME cli COMMAND ${CANFDCOM_PYTHON} -m pytest cli WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(cli PROPERTIES ENVIRONMENT CANFDCOM_BUILD=${PROJECT_BINARY_DIR})

add_test(NAME layers COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target layers)

add_subdirectory(fuzz)
