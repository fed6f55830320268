// Package model says how a data type behaves when its operations run one at a time.
// A history is linearizable if it has an order that respects real time and that its
// [Model] accepts step by step.
//
// A data type is one small value, and [Queue] is the only one so far. The trusted core
// replays linearizations on it, and the tests' brute force searches it. Start at [Model].
package model
