// Package page presents checked histories as one self-contained HTML page with
// an interactive timeline. Package verifypage does the same for Go source, and
// is apart so that this one does not link the Go front end.
//
// This package chooses the words for each history, and internal/view does the drawing.
// Start at page.go.
package page
