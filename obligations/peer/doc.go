// Package peer asks an independent checker for its verdict on a history.
//
// That checker is Porcupine, with a model of a queue that is written here and shares
// nothing with package model. Start at [Porcupine]. adapt.go goes the other way, from
// Porcupine's operations to a history.
package peer
