#!/bin/sh
# Usage: dist.sh VERSION FOLDER OS/ARCH...
# Run from the repository's root. Writes an archive for each platform, and their
# SHA256SUMS, to FOLDER, in place of any earlier ones.
set -eu

if [ $# -lt 3 ]; then
	echo "usage: $0 VERSION FOLDER OS/ARCH..." >&2
	exit 2
fi
version=$1
folder=$2
shift 2
case $version in
"" | *[!A-Za-z0-9.+_-]*)
	echo "$0: the version '$version' must be letters, digits and . + _ -" >&2
	exit 2
	;;
esac

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/archives"

# The licences of Go and of the linked modules must travel with a binary.
notices() {
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/qproof | sort -u
	} | while read -r module dir; do
		printf '== %s ==\n\n' "$module"
		# Homebrew keeps Go's licence one folder up.
		set -- "$dir"/LICENSE*
		[ -f "$1" ] || [ "$module" != Go ] || set -- "$dir"/../LICENSE*
		cat "$@"
		echo
	done
}

for platform; do
	os=${platform%/*}
	arch=${platform#*/}
	name=qproof-$version-$os-$arch
	echo "building $name" >&2
	mkdir "$work/$name"
	(
		export CGO_ENABLED=0 GOOS="$os" GOARCH="$arch"
		go build -trimpath -ldflags "-s -w -X main.release=$version" -o "$work/$name/" ./cmd/qproof
		notices >"$work/$name/NOTICES"
	)
	# The README's links and examples need the last two.
	cp -R LICENSE README.md docs testdata "$work/$name"
	if [ "$os" = windows ]; then
		(cd "$work" && zip -qr "archives/$name.zip" "$name")
	else
		COPYFILE_DISABLE=1 tar -czf "$work/archives/$name.tar.gz" -C "$work" "$name"
	fi
done

sum="shasum -a 256"
command -v sha256sum >/dev/null && sum=sha256sum
(cd "$work/archives" && $sum qproof-* >SHA256SUMS)
mkdir -p "$folder"
rm -f "$folder"/qproof-*.tar.gz "$folder"/qproof-*.zip
mv "$work"/archives/* "$folder"
cat "$folder/SHA256SUMS"
