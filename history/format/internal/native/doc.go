// Package native reads and writes qproof's own format, a JSON object for each
// operation:
//
//	{"process":0,"op":"enq","value":"a","call":10,"return":20}
//
// Objects usually come one a line, and are then parsed in parallel. They are spread
// if they are indented or in an array, and array.go reads those in order. The shape
// of an object is its set of unknown keys; each shape is examined once for a key
// that may be meant for "return".
//
// Start with Read in native.go. scan.go is the hot path, and write.go the writer.
package native
