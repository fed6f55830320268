# Completion of qproof for fish. In config.fish: qproof completion fish | source
function __qproof_complete
    set -l typed (commandline -opc)
    set -l current (commandline -ct)
    set -l program (string replace -r '^~/' "$HOME/" -- $typed[1])
    set -e typed[1]
    command -q $program; and command $program __complete $typed "$current" 2>/dev/null
end

function __qproof_wants_words
    set -l lines (__qproof_complete)
    test "$lines[1]" = words
end

complete -c qproof -e
complete -c qproof -n __qproof_wants_words -f -a '(__qproof_complete)[2..]'
