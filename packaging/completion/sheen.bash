# Completion for bash. sheen itself says what may come next.

_sheen() {
    # Bash makes three words of --name=value.
    local word words=() current=${COMP_WORDS[COMP_CWORD]}
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $word == = ]] || words+=("$word")
    done
    [[ $current != = ]] || current=

    local answer
    mapfile -t answer < <("${1/#\~\//$HOME/}" --complete "${words[@]}" "$current" 2>/dev/null)
    COMPREPLY=()
    case ${answer[0]-} in
    words)
        for word in "${answer[@]:1}"; do
            [[ $word != "$current"* ]] || COMPREPLY+=("${word%%$'\t'*}")
        done
        ;;
    files) compopt -o default ;;
    folders) compopt -o dirnames ;;
    sources)
        compopt -o filenames -o plusdirs
        mapfile -t COMPREPLY < <(for kind in lus ls ept; do compgen -f -X "!*.$kind" -- "$2"; done)
        ;;
    esac
}

complete -F _sheen sheen
