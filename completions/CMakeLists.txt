if(WIN32)
  install(FILES canfdcom.ps1 DESTINATION .)
  return()
endif()

# bash and fish load a file by the name of the command.
get_directory_property(tools DIRECTORY ../tools BUILDSYSTEM_TARGETS)
foreach(tool IN LISTS tools)
  install(FILES canfdcom.bash RENAME ${tool}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES canfdcom.fish RENAME ${tool}.fish
          DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endforeach()
install(FILES canfdcom.zsh RENAME _canfdcom DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
