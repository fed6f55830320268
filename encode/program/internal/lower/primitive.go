package lower

import (
	"go/version"

	"github.com/qproof/qproof/encode/internal/ir"
)

// primitives is keyed by the names of the functions in package runtime's primitive.go.
var primitives = map[string]intrinsic{
	"choose":    func(c libraryCall) cells { return cells{c.op(ir.Choose, c.integer, nil, c.args...)} },
	"anyCount":  func(libraryCall) cells { return cells{ir.Constant(ir.UnknownCount)} },
	"enter":     schedules(ir.Enter),
	"fail":      func(c libraryCall) cells { c.end(ir.Instr{Op: ir.Panic, Text: c.message()}); return nil },
	"fatal":     func(c libraryCall) cells { return c.fatal(c.message()) },
	"leave":     schedules(ir.Leave),
	"modelOf":   func(c libraryCall) cells { return c.args },
	"oldTimers": libraryCall.oldTimers,
	"refuse":    libraryCall.limit,
	"unknown":   func(libraryCall) cells { return cells{ir.Constant(ir.Unknown)} },
	"wait":      schedules(ir.Wait),
}

func schedules(op ir.Op) intrinsic {
	return func(c libraryCall) cells {
		c.emit(ir.Instr{Op: op, Args: c.args})
		return nil
	}
}

// message returns the first argument, which is a constant string.
func (c libraryCall) message() string { return c.out.Strings[c.args[0].Constant.Bits] }

func (c libraryCall) limit() cells {
	c.limits = include(c.limits, c.message())
	return c.refuse(c.message())
}

// fatal ends the program.
func (b *builder) fatal(message string) cells {
	b.end(ir.Instr{Op: ir.Fatal, Text: message})
	return nil
}

func (c libraryCall) oldTimers() cells {
	asked := c.driver.Package.Pkg.GoVersion()
	return cells{ir.Constant(ir.Boolean(asked != "" && version.Compare(asked, "go1.23") < 0))}
}
