// Package guard turns a panic into an error. A fault in qproof then ends in one line
// and no verdict, even on a goroutine where no caller could recover from it.
package guard

import "fmt"

// Run returns the error of work, or one that describes its panic.
func Run(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return work()
}
