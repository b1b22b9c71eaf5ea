#compdef sheen
# Completion for zsh. sheen itself says what may come next.

local -a answer
answer=("${(@f)$(${(Q)~words[1]} --complete "${(@Q)words[2,CURRENT]}" 2>/dev/null)}")
[[ $PREFIX != --*=* ]] || compset -P 1 '*='

case $answer[1] in
words)
    answer=("${(@)answer[2,-1]/$'\t'/:}")
    _describe sheen answer
    ;;
files) _files ;;
folders) _files -/ ;;
sources) _files -g '*.(lus|ls|ept)(-.)' ;;
esac
