# Completion for a canfdcom tool, which works out the candidates itself.
# This file is installed once under the name of each tool.

function __canfdcom_answer
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l last (commandline --current-token --cut-at-cursor | string unescape)
    set -l tool (string replace --regex '^~/' $HOME/ -- $words[1])
    $tool --complete $words[2..] "$last" 2>/dev/null
end

set -l tool (status basename | string replace .fish '')
complete --command $tool --no-files --arguments '(__canfdcom_answer)[2..]'
complete --command $tool --force-files --condition 'contains -- files (__canfdcom_answer)[1]'
