package ir

// CommonMemory is the objects that exist before the constructor runs: the globals and
// all that their initialisers make. Every queue of the package shares them.
type CommonMemory struct {
	End Object // the first object that is not common

	// Changing holds those that a constructor or an operation may write. Another queue
	// may do so at any moment, so their contents are unknown.
	Changing map[Object]bool

	// Settings names the cells that have been read and that [IsSetting] accepts.
	Settings map[Address]string

	// Unfollowed says that there are constructors whose effects are not known.
	Unfollowed bool
}

// NewCommonMemory returns one of which nothing is known yet.
func NewCommonMemory() *CommonMemory {
	return &CommonMemory{Changing: map[Object]bool{}, Settings: map[Address]string{}}
}

// IsSetting reports whether a package variable of type t that holds v looks like an option
// for a client to change, and not like a sentinel or a table.
func IsSetting(t *Type, v Value) bool {
	return v == Value{} || t != nil && (t.Kind == Int || t.Kind == Float || t.Kind == Bool || t.Kind == String)
}

// Holds reports whether o is common to all queues.
func (c *CommonMemory) Holds(o Object) bool { return Empty < o && o < c.End }
