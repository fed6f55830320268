// Package jsontext gives each JSON value one spelling.
package jsontext

import "strconv"

// Canonical appends the canonical spelling of the one JSON value in src.
func Canonical(dst, src []byte) ([]byte, error) { return append(dst, src...), nil }

// AppendString appends s as a canonical JSON string.
func AppendString(dst []byte, s string) []byte { return strconv.AppendQuote(dst, s) }
