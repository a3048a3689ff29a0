# Runs at installation, and links canfdcom-extcap into a folder where Wireshark looks for it.

# What is only staged for a package must leave this machine alone.
if(NOT "$ENV{DESTDIR}" STREQUAL "")
  return()
endif()

cmake_path(ABSOLUTE_PATH bindir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} NORMALIZE)
# Where newer and older versions of Wireshark look.
set(system_folders /usr/libexec/wireshark/extcap /usr/lib/${architecture}/wireshark/extcap
                   /usr/lib64/wireshark/extcap)

set(folders "")
if(CMAKE_INSTALL_PREFIX STREQUAL "$ENV{HOME}/.local")
  set(folders $ENV{HOME}/.local/lib/wireshark/extcap $ENV{HOME}/.config/wireshark/extcap)
elseif(CMAKE_INSTALL_PREFIX MATCHES "^/usr(/local)?$")
  foreach(folder IN LISTS system_folders)
    if(IS_DIRECTORY ${folder})
      list(APPEND folders ${folder})
    endif()
  endforeach()
endif()

foreach(folder IN LISTS folders)
  message(STATUS "Linking: ${folder}/canfdcom-extcap")
  execute_process(COMMAND ${CMAKE_COMMAND} -E make_directory ${folder})
  file(CREATE_LINK ${bindir}/canfdcom-extcap ${folder}/canfdcom-extcap SYMBOLIC RESULT failure)
  if(failure)
    message(WARNING "${failure}")
  endif()
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES ${folder}/canfdcom-extcap)
endforeach()
