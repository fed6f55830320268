// Package report presents results: as text for a person who has not read the
// paper, and as JSON for programs.
//
// Start at report.go. certificate.go adds the Match and the linearization that make a
// JSON result a certificate. The sentences that explain a violation are in
// internal/prose.
package report
