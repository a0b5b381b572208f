# shellcheck shell=bash
# Bash completion for panto. It asks the program, so it cannot fall out of date.
_panto() {
    local program=$1 word=$2 before=$3 command='' choices each
    local commands
    commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ -z $command && $'\n'$commands$'\n' == *$'\n'"$each"$'\n'* ]] && command=$each
    done
    if [[ $before == --set ]]; then
        choices=$("$program" -c /dev/null settings --all |
            awk -F '[][ ]' '/^\[/ { section = $2 } / =/ { print section "." $1 "=" }')
        compopt -o nospace 2>/dev/null
    elif [[ $word == -* ]]; then
        choices=$("$program" ${command:+"$command"} --help |
            sed -n '/^Options:/,$s/^  \(-[a-z-]*\) .*/\1/p')
    elif [[ -z $command && $before != -c ]]; then
        choices=$commands
    fi
    mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}
complete -o default -F _panto panto
