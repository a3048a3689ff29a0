# Each NAME_fuzz.cpp is a libFuzzer target, NAME-fuzz. The script `run` builds and runs them.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_fuzz.cpp)
add_custom_target(fuzzers)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM stem)
  string(REGEX REPLACE "_fuzz$" "-fuzz" target ${stem})
  # Declared in every build, so that the linter knows how they are compiled.
  add_executable(${target} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${target} PRIVATE canfdcom)
  target_include_directories(${target} PRIVATE support ../unit/support)
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${target})
endforeach()
