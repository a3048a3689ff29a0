# A tool is NAME.cpp, with any further parts in NAME/.
file(GLOB mains CONFIGURE_DEPENDS *.cpp)
foreach(main IN LISTS mains)
  cmake_path(GET main STEM name)
  file(GLOB parts CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(canfdcom-${name} ${main} ${parts})
  target_link_libraries(canfdcom-${name} PRIVATE canfdcom)
  set_target_properties(canfdcom-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  install(TARGETS canfdcom-${name})
endforeach()

if(TARGET canfdcom-extcap AND WIN32)
  # The user copies this folder into Wireshark's own.
  install(TARGETS canfdcom-extcap DESTINATION extcap)
  install(FILES ${CANFDCOM_SERIALPORT_DLL} DESTINATION extcap)
elseif(TARGET canfdcom-extcap)
  # A folder with nothing else in it, for WIRESHARK_EXTCAP_DIR.
  file(RELATIVE_PATH way ${CMAKE_INSTALL_FULL_DATADIR}/wireshark/extcap ${CMAKE_INSTALL_FULL_BINDIR})
  file(CREATE_LINK ${way}/canfdcom-extcap ${CMAKE_CURRENT_BINARY_DIR}/canfdcom-extcap SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/canfdcom-extcap
          DESTINATION ${CMAKE_INSTALL_DATADIR}/wireshark/extcap)
  install(CODE "set(bindir \"${CMAKE_INSTALL_BINDIR}\")
                set(architecture \"${CMAKE_LIBRARY_ARCHITECTURE}\")")
  install(SCRIPT ${PROJECT_SOURCE_DIR}/cmake/link_extcap.cmake)
endif()
