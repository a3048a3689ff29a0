#compdef canfdcom-bittiming canfdcom-bridge canfdcom-config canfdcom-decode canfdcom-emulate canfdcom-encode canfdcom-extcap canfdcom-flash
# Completion for the canfdcom tools, which work out the candidates themselves.

local -a answer whole partial
local line word entry
answer=(${(f)"$(${${(Q)words[1]}/#\~\//$HOME/} --complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)"})

if [[ $answer[1] == files ]]; then
    compset -P 1 '--[a-z-]##=' || compset -P '(slcan:|)(pty:|)'
    _files
    return
fi

for line in $answer[2,-1]; do
    word=${line%%$'\t'*}
    entry=${word//:/\\:}${${line#$word}/$'\t'/:}
    if [[ $word == *[:/] ]]; then partial+=($entry); else whole+=($entry); fi
done
_describe value whole -- partial -S ''
