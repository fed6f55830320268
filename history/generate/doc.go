// Package generate makes synthetic queue histories from a seed: long ones from
// simulated clients, for benchmarks, and tiny ones, for differential tests.
//
// The clients share a real queue and a simulated clock, so a history is linearizable
// unless a [Fault] is planted in it. Start at [History] in generate.go, or at [Small].
package generate
