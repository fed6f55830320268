// Package formattest has the samples and checks that the tests of all formats share.
// They go through package format, so only external test packages can use them.
package formattest
