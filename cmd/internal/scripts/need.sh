#!/bin/sh
# Usage: need.sh COMMAND...
# Installs each of z3, cvc5, parallel, chromium, zsh, fish, zip, make, cc, redis-server and nats-server
# that is named and missing, and says so. It starts no service.
set -eu

have() {
	command -v "$1" >/dev/null 2>&1 && return
	# On macOS a browser is an application, and Chrome does as well.
	[ "$1" = chromium ] && { [ -d /Applications/Chromium.app ] || [ -d "/Applications/Google Chrome.app" ]; }
}

say() { echo "need.sh: $*" >&2; }

fail() {
	say "$@"
	exit 1
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		"$@"
	elif have sudo; then
		sudo "$@"
	else
		fail "not root, and there is no sudo. As root, run: $0$missing"
	fi
}

# Debian's package of a server also starts it on its usual port, now and at every boot.
# So this takes only the program out of the package, and puts it in /usr/local/bin.
unpack_server() (
	say "unpacking $1 into /usr/local/bin, without its system service"
	folder=$(mktemp -d)
	trap 'rm -rf "$folder"' EXIT
	cd "$folder"
	apt-get download "$1"
	dpkg-deb --extract "$1"_*.deb files
	case $1 in
	# This is a link to a program of redis-tools, which is the server when run under this name.
	redis-server) as_root ln -sf "/usr/bin/$(basename "$(readlink files/usr/bin/redis-server)")" /usr/local/bin/redis-server ;;
	*) as_root install files/usr/*bin/"$1" /usr/local/bin ;;
	esac
)

install_with_apt() {
	packages=
	servers=
	for tool; do
		case $tool in
		cc) packages="$packages gcc libc6-dev" ;;
		redis-server) packages="$packages redis-tools" servers="$servers $tool" ;;
		nats-server) servers="$servers $tool" ;;
		*) packages="$packages $tool" ;;
		esac
	done
	say "missing: $*.${packages:+ Installing with: apt-get install$packages}"
	# One unreachable source fails the update, yet the others may be enough.
	as_root apt-get update || say "apt-get update failed; trying the install anyway"
	# shellcheck disable=SC2086 # one word for each package
	[ -z "$packages" ] || as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $packages
	for server in $servers; do
		unpack_server "$server"
	done
}

install_with_brew() {
	for tool; do
		case $tool in
		cc | make) fail "$tool is missing. Run: xcode-select --install" ;;
		chromium) set -- --cask google-chrome ;;
		cvc5) set -- --cask cvc5/cvc5/cvc5 ;;
		redis-server) set -- redis ;;
		*) set -- "$tool" ;;
		esac
		say "missing: $tool. Installing with: brew install $*"
		brew install "$@"
	done
}

missing=
for tool; do
	have "$tool" || missing="$missing $tool"
done
[ -n "$missing" ] || exit 0
# shellcheck disable=SC2086 # one word for each command
set -- $missing

if [ "$(uname -s)" = Darwin ]; then
	have brew || fail "missing: $*. Install Homebrew and run this again, or put them on PATH."
	install_with_brew "$@"
elif have apt-get; then
	install_with_apt "$@"
else
	fail "missing: $*. Install them with this system's package manager."
fi

for tool; do
	have "$tool" || fail "$tool is still not on PATH"
done
say "installed: $*"
