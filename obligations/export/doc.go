// Package export writes obligations as stand-alone SMT-LIB 2 scripts, and reads
// any solver's answers to them back into a verdict.
//
// An export is a folder of scripts and a manifest. Running the scripts is left
// to other tools, such as GNU parallel.
//
// Start at manifest.go. history.go and package.go write the scripts, and the files that
// end in _verdict add up their answers.
package export
