package certificate

import (
	"fmt"
	"io"

	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

// A Verdict says whether a certificate proves what it claims.
type Verdict string

// The verdicts.
const (
	Valid   Verdict = verdict.Valid
	Invalid Verdict = verdict.Invalid

	// NoShortCertificate is for a VOrd or VWit that the trusted core can neither confirm nor
	// reject. That can happen where values repeat, with very many clients or crashes, and where
	// queues compete for crashed dequeues.
	NoShortCertificate Verdict = verdict.NoShortCertificate
)

// A Result is the outcome of validating a certificate.
type Result struct {
	Verdict Verdict      `json:"verdict"`
	Claim   string       `json:"claim,omitempty"`  // the certificate's own verdict
	Kind    witness.Kind `json:"kind,omitempty"`   // of the violation that it claims
	Reason  string       `json:"reason,omitempty"` // unless it is Valid; may quote the input
}

// String returns the verdict line.
func (r Result) String() string {
	switch {
	case r.Verdict == NoShortCertificate:
		return "no short certificate: " + r.Reason
	case r.Verdict != Valid:
		return "INVALID: " + r.Reason
	case r.Claim == verdict.Linearizable:
		return "valid: the history is linearizable"
	case r.Claim == verdict.Violated:
		return fmt.Sprintf("valid: the history violates at-least-once delivery (%s)", r.Kind)
	}
	return fmt.Sprintf("valid: the history is not linearizable (%s)", r.Kind)
}

// WriteJSON writes one object on one line, for the history and the certificate
// with those names. If failure is not nil, it is why there is no Result.
func (r Result) WriteJSON(w io.Writer, historyName, name string, failure error) error {
	out := struct {
		Version     int    `json:"version"`
		File        string `json:"file"`
		Certificate string `json:"certificate"`
		Result
		Error string `json:"error,omitempty"`
	}{Version: jsonout.Version, File: historyName, Certificate: name, Result: r}
	if failure != nil {
		out.Result, out.Error = Result{Verdict: verdict.Error}, failure.Error()
	}
	return jsonout.NewEncoder(w).Encode(out)
}
