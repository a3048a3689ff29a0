# A page is NAME.SECTION.scd.
find_program(CANFDCOM_SCDOC scdoc REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.scd)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM LAST_ONLY page)
  string(REGEX MATCH "[0-9]$" section ${page})
  add_custom_command(OUTPUT ${page} DEPENDS ${source} render.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DSCDOC=${CANFDCOM_SCDOC} -DSOURCE=${source} -DPAGE=${page}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/render.cmake)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
  list(APPEND pages ${page})
endforeach()
add_custom_target(man ALL DEPENDS ${pages})
