// Bench prints a Markdown table of qproof beside other checkers on the same
// work: wall time, peak memory and verdict of whole processes, and whether each
// target is met. It fails if verdicts differ or a checker breaks. Running into a
// limit, or missing a target, is a result and not a failure.
//
//	bench [-fastlin PATH] [-fptlin PATH] [-hard FOLDER] [-only REGEXP] [FILE...]
//
// Start at main.go. rows.go lists the work, and checkers.go the programs.
package main
