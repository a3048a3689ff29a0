# shellcheck shell=bash
# Completion for the canfdcom tools, which work out the candidates themselves.

_canfdcom() {
    local line=${COMP_LINE:0:COMP_POINT} words answer candidate
    # COMP_WORDS is also split at = and :, which belong to our words.
    # shellcheck disable=SC2162  # backslashes are to be undone
    IFS=$' \t\n' read -a words <<<"$line"
    [[ $line == *[^\\][[:blank:]] ]] && words+=("")
    words=("${words[@]#[\"\']}")
    words=("${words[@]%[\"\']}")
    mapfile -t answer < <("${1/#\~\//$HOME/}" --complete "${words[@]:1}" 2>/dev/null)

    COMPREPLY=()
    [[ ${answer[0]-} == files ]] && compopt -o default
    # Only $2, the part after such a character, is replaced.
    local kept=${words[-1]%"$2"}
    for candidate in "${answer[@]:1}"; do
        candidate=${candidate%%$'\t'*}
        COMPREPLY+=("${candidate#"$kept"}")
    done
    [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *[:/] ]] && compopt -o nospace
    return 0
}

complete -F _canfdcom canfdcom-{bittiming,bridge,config,decode,emulate,encode,extcap,flash}
