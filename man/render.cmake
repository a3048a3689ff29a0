# Makes PAGE from SOURCE with SCDOC. scdoc starts a paragraph at every blank line, also where roff
# has no use for one; mandoc warns of those, and then runs the items of a list together.

execute_process(COMMAND ${SCDOC} INPUT_FILE ${SOURCE} OUTPUT_VARIABLE roff COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE "\n\\.PP?((\n\\.RE)+)\n" "\\1\n.PP\n" roff "${roff}")
string(REGEX REPLACE "(\n\\.PP?)+\n" "\n.PP\n" roff "${roff}")
string(REGEX REPLACE "\n\\.PP\n(\\.S[HS] |$)" "\n\\1" roff "${roff}")
string(REGEX REPLACE "(\n\\.S[HS] [^\n]*)\n\\.PP" "\\1" roff "${roff}")
file(WRITE ${PAGE} "${roff}")
