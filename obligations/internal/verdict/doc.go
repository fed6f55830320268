// Package verdict spells the verdicts of every command once. Each public package has a
// Verdict type of its own, so that clients can tell them apart, and defines its constants
// from these.
package verdict
