# A page is NAME.SECTION.scd.
find_program(CANFDCOM_SCDOC scdoc REQUIRED)
if(WIN32)
  find_program(CANFDCOM_MANDOC mandoc)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.scd)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM LAST_ONLY page)
  string(REGEX MATCH "[0-9]$" section ${page})
  add_custom_command(OUTPUT ${page} DEPENDS ${source} render.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} -DSCDOC=${CANFDCOM_SCDOC} -DSOURCE=${source} -DPAGE=${page}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/render.cmake)
  if(CANFDCOM_MANDOC)
    # Windows has no man, so it gets the pages as HTML.
    add_custom_command(OUTPUT ${page}.html DEPENDS ${page} VERBATIM
      COMMAND ${CANFDCOM_MANDOC} -T html -O style=manual.css ${page} > ${page}.html)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page}.html manual.css DESTINATION manual)
    list(APPEND pages ${page}.html)
  else()
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
    list(APPEND pages ${page})
  endif()
endforeach()
add_custom_target(man ALL DEPENDS ${pages})
