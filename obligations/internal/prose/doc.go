// Package prose holds the words and drawings that all text reports share.
//
// Start at [Explain], which puts a violation into a sentence. timeline.go draws its
// operations.
package prose
