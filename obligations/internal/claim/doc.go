// Package claim is what a route hands to package obligations. A route is one way to judge
// a history, such as those of package queue. It is not trusted, so it gives a [Claim]
// with the evidence, and never a verdict: only Check makes one, once the trusted core has
// accepted that evidence.
//
// Package obligations publishes the parts of a Claim under the same names.
package claim
