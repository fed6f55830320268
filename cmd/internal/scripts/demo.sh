#!/bin/sh
# Usage: demo.sh QPROOF FOLDER
# Checks each history in FOLDER/expected.tsv. Fails unless every exit code is
# that of the expected verdict.
set -eu

if [ $# -ne 2 ]; then
	echo "usage: $0 QPROOF FOLDER" >&2
	exit 2
fi
qproof=$1
folder=$2
total=0
wrong=0

while read -r file verdict || [ -n "$file" ]; do
	case $verdict in
	verdict) continue ;;
	linearizable) want=0 ;;
	not-linearizable) want=1 ;;
	*)
		echo "$folder/expected.tsv: $file has the unknown verdict '$verdict'" >&2
		exit 2
		;;
	esac
	echo "\$ $qproof check $folder/$file"
	got=0
	"$qproof" check "$folder/$file" </dev/null || got=$?
	total=$((total + 1))
	if [ "$got" -ne "$want" ]; then
		echo "UNEXPECTED: exit code $got, but $file is $verdict (exit code $want)" >&2
		wrong=$((wrong + 1))
	fi
	echo
done <"$folder/expected.tsv"

echo "$((total - wrong)) of $total verdicts are as expected."
[ "$total" -gt 0 ] && [ "$wrong" -eq 0 ]
