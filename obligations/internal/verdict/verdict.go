package verdict

import (
	"context"
	"errors"
)

// The verdicts, as JSON has them.
const (
	Linearizable    = "linearizable" // of a history
	NotLinearizable = "not-linearizable"

	Verified = "verified" // of a program
	Proved   = "proved"
	Violated = "violated"

	Valid              = "valid" // of a certificate
	Invalid            = "invalid"
	NoShortCertificate = "no-short-certificate"

	Unknown = "unknown" // of anything
	Error   = "error"
)

// WhyStopped returns the reason for Unknown once ctx has ended.
func WhyStopped(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "the time limit was reached"
	}
	return "the check was interrupted"
}

// A broker's guarantee Holds or is Violated.
const (
	AtLeastOnce = "at-least-once"
	Holds       = "holds"
)
