# Completion of qproof for bash. In ~/.bashrc: eval "$(qproof completion bash)"
_qproof() {
	local word kind current=$2 typed=()
	# Bash makes three words of --flag=value.
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ $word == = ]] || typed+=("$word")
	done
	[[ $current == = ]] && current=
	COMPREPLY=()
	{
		read -r kind
		while IFS=$'\t' read -r word _; do
			[[ $word == "$current"* ]] && COMPREPLY+=("$word")
		done
	} < <("${1/#\~\//$HOME/}" __complete "${typed[@]}" "$current" 2>/dev/null)
	# With no candidates, bash offers files. Bash 3 has no compopt to stop that.
	[[ $kind == files ]] || compopt +o default 2>/dev/null
	return 0
}
complete -o default -F _qproof qproof
