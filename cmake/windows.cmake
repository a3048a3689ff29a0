# What differs in a build for Windows. The programs lie at the top of one folder, with all else below.

enable_language(RC)
add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _WIN32_WINNT=0x0A00 _POSIX_THREAD_SAFE_FUNCTIONS)
set(CMAKE_INSTALL_BINDIR .)
set(CMAKE_INSTALL_DOCDIR .)

# A cross build needs no DLL but libserialport's. Under MSYS2 the system's own DLLs are on PATH.
if(CMAKE_CROSSCOMPILING)
  add_link_options(-static)
  find_file(CANFDCOM_SERIALPORT_DLL libserialport-0.dll PATH_SUFFIXES bin REQUIRED)
  file(COPY ${CANFDCOM_SERIALPORT_DLL} DESTINATION ${PROJECT_BINARY_DIR}/bin)
  file(COPY ${CANFDCOM_SERIALPORT_DLL} DESTINATION ${PROJECT_BINARY_DIR}/tests)
  install(FILES ${CANFDCOM_SERIALPORT_DLL} DESTINATION .)
endif()

set(CANFDCOM_LICENSES "" CACHE PATH "A folder with the licences of the libraries in the ZIP")
if(CANFDCOM_LICENSES)
  install(DIRECTORY ${CANFDCOM_LICENSES}/ DESTINATION licenses)
endif()
