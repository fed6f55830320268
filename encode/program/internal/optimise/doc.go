// Package optimise shrinks freshly lowered functions. Its aim is few distinct local
// states rather than speed: whatever cannot affect an access or a result must not
// tell two states apart. A retry loop that counts its rounds only to know when to
// yield has endless states as it is written, and one when the counter is gone.
//
// A pass changes one function in place. It must keep every access to memory that
// could be shared, every panic, and every loop that might not end. The passes are:
//
//   - layOut, which drops unreachable code and orders the rest
//   - removeDead, which drops what no effect depends on
//   - promote, which turns an object that never escapes into registers
//   - packRegisters, which drops unused registers
//   - computeLiveness, which says which registers make up a state
//
// Start with the table of passes in optimise.go. It gives the stage at which each
// leaves a function, and [Checked] holds them to that in tests. The files in
// testdata show what each pass does, and what it must leave alone.
package optimise
