// Package format reads and writes histories as files.
//
// The readers take text in UTF-8 or UTF-16, plain or compressed with gzip or
// zstd, and return only well-formed histories. The format is told from the
// content, never from the file's name. Start with [ReadFile] and [Write].
//
// This package holds only a table of codecs, in format.go: a row for each format,
// with its name and the functions that recognise, read and write it. Those lie in
// a package for each family of formats:
//
//	internal/native  qproof's own JSON objects
//	internal/table   CSV and TSV
//	internal/jepsen  Jepsen's EDN, JSON, text and log
//	internal/peers   the files of fastlin, fptlin and Violin
//
// No family imports another. They share:
//
//	internal/text/lex    words, integers and quotations in a line
//	internal/text/input  a file as UTF-8 lines; errors, limits and queue keys
//	internal/text/clock  times and dates
//	internal/record      the names of operations and fields; records into a history
//	internal/expand      batches and drains into operations
//	internal/output      what writers have in common
//
// A new format is a file in one of the families, or a new family, and one row.
package format
