#compdef qproof
# Completion of qproof for zsh. In ~/.zshrc: eval "$(qproof completion zsh)"
_qproof() {
	local -a lines
	lines=("${(@f)$("${${(Q)words[1]}/#\~\//$HOME/}" __complete "${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)}")
	if [[ $lines[1] == files ]]; then
		compset -P 1 '-*='
		_files
	else
		lines=("${(@)lines[2,-1]/$'\t'/:}")
		_describe qproof lines
	fi
}

if [[ $funcstack[1] == _qproof ]]; then # loaded from a folder in fpath
	_qproof "$@"
else
	(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
	compdef _qproof qproof
fi
