# Completion for fish. sheen itself says what may come next.

function __sheen_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l program (string replace -r '^~/' $HOME/ -- $words[1])
    set -l answer ($program --complete $words[2..] "$current" 2>/dev/null)
    set -l option (string match -r -- '^--[^=]*=' "$current")
    set -l value (string replace -r -- '^--[^=]*=' '' "$current")
    switch "$answer[1]"
        case words
            printf '%s\n' "$option"$answer[2..]
        case files
            printf '%s\n' "$option"(__fish_complete_path "$value")
        case folders
            printf '%s\n' "$option"(__fish_complete_directories "$value" '')
        case sources
            __fish_complete_path "$value" | string match -er '(?:\.lus|\.ls|\.ept|/)(?:\t|$)'
    end
end

complete -c sheen -f -a '(__sheen_complete)'
