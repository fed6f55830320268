// Package certificate re-checks the JSON result of a check against its history.
//
// It only translates ids and leaves the judging to the trusted core in package
// witness. It neither searches nor solves, and imports nothing that does.
//
// A certificate is the JSON that "qproof check --json --witness" writes. [Read] parses
// it and believes none of it. Start there, and go on to validate.go.
package certificate
