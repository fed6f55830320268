// Package input turns a file into the text that a reader sees, and what the reader
// returns into a history for each queue. It keeps the limits on size, so that no
// file can exhaust the memory, and ties errors and warnings to lines.
//
// [Open] stacks layers on the file: decompression, UTF-16, zero bytes at the end,
// and line ends. The head is the first 64 KiB of the result, from which the format
// is told. A reader then takes the text in one of three ways:
//
//   - [ReadLines], if each line is a record. Lines are parsed in parallel.
//   - [Blocks], if a line's meaning depends on those before it.
//   - A [Cursor], if records pay no heed to lines.
//
// A file is cut if it ends inside a record, as after a crash. That is an error
// unless [Options] allows it. A key is the JSON value that names a queue in a file
// that has several; [Input.Split] parts the operations by their keys.
//
// Start with input.go, and then lines.go.
package input
