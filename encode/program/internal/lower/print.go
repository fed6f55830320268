package lower

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// printers holds the functions that only show their arguments to a person, by qualifiedName.
var printers = map[string]bool{"errors.New": true, "fmt.Errorf": true}

// init adds the intrinsics of printing and logging, which write nothing.
func init() {
	add := func(emit intrinsic, prefixes []string, names string) {
		for _, prefix := range prefixes {
			for name := range strings.FieldsSeq(names) {
				intrinsics[prefix+name], printers[prefix+name] = emit, true
			}
		}
	}
	log, slog := []string{"log.", "log.Logger."}, []string{"log/slog.", "log/slog.Logger."}
	add(libraryCall.print, []string{"fmt."}, "Print Printf Println")
	add(libraryCall.log, log, "Print Printf Println Output SetFlags SetPrefix")
	add(libraryCall.logFatal, log, "Fatal Fatalf Fatalln")
	add(libraryCall.logPanic, log, "Panic Panicf Panicln")
	add(libraryCall.log, slog, "Debug Info Warn Error DebugContext InfoContext WarnContext ErrorContext Log LogAttrs")
	add(libraryCall.newLogger, slog, "With")
	add(libraryCall.newLogger, slog[1:], "WithGroup")
	add(libraryCall.defaultLogger, []string{"log.", "log/slog."}, "Default")
}

// print writes some number of bytes, with no error.
func (libraryCall) print() cells { return cells{ir.Constant(ir.Unknown), zero} }

func (c libraryCall) log() cells {
	if c.callee.Signature.Recv() != nil {
		c.fieldOf(c.args[0], 0) // checks for nil
	}
	return nil
}

func (c libraryCall) logFatal() cells { return c.fatal(qualifiedName(c.callee)) }

func (c libraryCall) logPanic() cells {
	c.end(ir.Instr{Op: ir.Panic, Args: cells{zero}, Text: qualifiedName(c.callee)}) // its value is not computed
	return nil
}

// defaultLogger returns a pointer that is not nil, and has nothing behind it.
func (libraryCall) defaultLogger() cells { return cells{ir.Constant(ir.PointerTo(ir.Empty))} }

func (c libraryCall) newLogger() cells {
	c.log()
	return cells{c.alloc(c.boolean, "")}
}

// describers make a text or a log attribute, which is not computed. They are supported where
// their result is only shown.
var describers = strings.Fields(`fmt.Sprint fmt.Sprintf fmt.Sprintln strconv.Itoa strconv.Quote
	time.Duration.String time.Time.String time.Time.Format
	log/slog.Any log/slog.Bool log/slog.Duration log/slog.Float64 log/slog.Group log/slog.Int
	log/slog.Int64 log/slog.String log/slog.Time log/slog.Uint64`)

// writers take an io.Writer first. They are supported on the standard streams, since
// writing to anything else would run the program's own code.
var writers = strings.Fields(`fmt.Fprint fmt.Fprintf fmt.Fprintln log.New log.SetOutput
	log/slog.NewJSONHandler log/slog.NewTextHandler`)

func calleeName(c *ssa.CallCommon) string {
	if fn := c.StaticCallee(); fn != nil {
		return qualifiedName(fn)
	}
	return ""
}

// isStream reports whether v is os.Stdout, os.Stderr or io.Discard.
func isStream(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.MakeInterface:
		return isStream(v.X)
	case *ssa.UnOp:
		g, ok := v.X.(*ssa.Global)
		return ok && v.Op == token.MUL && slices.Contains([]string{"os.Stdout", "os.Stderr", "io.Discard"}, g.String())
	}
	return false
}

// writesToStream reports whether c prints to a standard stream, or makes a logger that does.
func writesToStream(c *ssa.CallCommon) bool {
	name := calleeName(c)
	if name == "log/slog.New" {
		if handler, ok := c.Args[0].(*ssa.MakeInterface); ok {
			made, ok := handler.X.(*ssa.Call)
			return ok && writesToStream(&made.Call)
		}
	}
	if strings.HasSuffix(name, "Handler") && len(c.Args) == 2 {
		if _, noOptions := c.Args[1].(*ssa.Const); !noOptions { // they may hold a func
			return false
		}
	}
	return slices.Contains(writers, name) && isStream(c.Args[0])
}

// describes reports whether c only turns its arguments into a text or a log attribute.
func describes(c *ssa.CallCommon) bool {
	return slices.Contains(describers, calleeName(c)) || c.IsInvoke() && c.Method == errorInterface.Underlying().(*types.Interface).Method(0)
}

// onlyShown reports whether v has no use but to be printed, logged or made the text of an error.
func onlyShown(v ssa.Value) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return !shows(use, v) })
}

func shows(use ssa.Instruction, v ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.DebugRef:
		return true
	case *ssa.MakeInterface, *ssa.ChangeInterface:
		return onlyShown(use.(ssa.Value))
	case *ssa.BinOp:
		return use.Op == token.ADD && onlyShown(use)
	case *ssa.Store:
		slot, ok := use.Addr.(*ssa.IndexAddr)
		return ok && isAlloc(slot.X, "varargs") && !slices.ContainsFunc(*slot.X.Referrers(), func(in ssa.Instruction) bool {
			list, ok := in.(*ssa.Slice)
			return ok && !onlyShown(list)
		})
	case *ssa.Defer, *ssa.Go:
		return printers[calleeName(use.(ssa.CallInstruction).Common())]
	case *ssa.Call:
		c := &use.Call
		builtin := callsBuiltin(use, "print") || callsBuiltin(use, "println")
		return c.Value != v && (builtin || printers[calleeName(c)] || writesToStream(c) || describes(c) && onlyShown(use))
	}
	return false
}

// callPrinter emits a call that names one of the printers.
func (f *body) callPrinter(c *ssa.CallCommon, args []cells) cells {
	callee := c.StaticCallee()
	f.takeOffer()
	f.checkPrint(printSite{call: c})
	if results := intrinsics[qualifiedName(callee)](libraryCall{f.builder, callee, slices.Concat(args...)}); results != nil {
		return results
	}
	return f.zeros(callee.Signature.Results())
}

// checkPrint notes a print, and refuses it if an earlier lowering has found that it must.
func (b *builder) checkPrint(site printSite) {
	b.prints = include(b.prints, site)
	if method := b.unsafePrints[site]; method != "" {
		b.refuse("printing a value whose method " + method + " locks or writes")
	}
}

// forShow emits v, and reports true, if it is part of printing and needs no real value.
func (f *body) forShow(v ssa.Value) (cells, bool) {
	switch v := v.(type) {
	case *ssa.UnOp:
		if isStream(v) && onlyShown(v) {
			return cells{zero}, true
		}
	case *ssa.Call:
		return f.callForShow(v)
	}
	return nil, false
}

func (f *body) callForShow(v *ssa.Call) (cells, bool) {
	c := &v.Call
	if !writesToStream(c) && (!describes(c) || !onlyShown(v)) {
		return nil, false
	}
	switch f.checkPrint(printSite{call: c}); {
	case writesToStream(c) && is[*types.Pointer](v.Type()):
		return cells{f.alloc(f.boolean, "")}, true
	case writesToStream(c) && c.Signature().Results().Len() > 0:
		return libraryCall{}.print(), true
	case writesToStream(c):
		return nil, true
	case c.IsInvoke():
		f.panicIf(f.compare(ir.Equal, f.typeOf(c.Value.Type()), f.scalar(c.Value), zero), "nil dereference")
	}
	return f.zeros(v.Type()), true
}
