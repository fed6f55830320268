// Package jsonout writes the JSON of every command in one way, and holds its version.
package jsonout
