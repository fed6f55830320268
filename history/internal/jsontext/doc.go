// Package jsontext scans JSON and gives each JSON value one spelling, its canonical
// one, so that values can be compared as text. encoding/json cannot do that job: it
// rounds numbers, and merges strings that differ only in lone surrogates.
//
// [Skip] checks a value's syntax, and [Canonical] respells it. Start with those.
package jsontext
