package runtime

import "embed"

// Source holds the files of this package. It is the only name that qproof itself uses.
//
//go:embed *.go
var Source embed.FS
