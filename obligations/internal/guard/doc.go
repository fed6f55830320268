// Package guard turns a panic into an error. A fault in qproof then ends in one line
// and no verdict, even on a goroutine where no caller could recover from it.
package guard
