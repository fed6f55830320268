package source

import "fmt"

// Recover is to be deferred. It passes a panic to fail as an error. Source can be strange
// enough to upset the type checker or the lowering, and that must not end the process.
func Recover(fail func(error)) {
	if cause := recover(); cause != nil {
		fail(fmt.Errorf("internal error while loading: %v", cause))
	}
}
