package randomgo

import (
	_ "embed" // for the prelude
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

//go:embed prelude.go.txt
var prelude string

// Inputs is how many times a package runs each function, from different states.
const Inputs = 3

// Package returns the source of a package with the functions that the seeds give. It
// has the shape of a queue: Enqueue(k) runs function (k-1)/Inputs, and Dequeue then
// returns a digest of all that the function did.
func Package(seeds []uint64) string {
	var functions, table strings.Builder
	for _, seed := range seeds {
		functions.WriteString(Function(seed))
		fmt.Fprintf(&table, "\tcase%d,\n", seed)
	}
	return prelude + declarations() +
		fmt.Sprintf("\nconst inputs = %d\n\nvar cases = []func(*state) int{\n%s}\n%s", Inputs, &table, &functions)
}

// declarations returns the rest of the prelude: a field and a global of each kind, and
// the methods that go through them all.
func declarations() string {
	each := func(template string) string {
		var lines strings.Builder
		for _, k := range kinds {
			lines.WriteString(strings.NewReplacer("~K", k.name, "~T", k.typ).Replace(template) + "\n")
		}
		return lines.String()
	}
	return "\ntype fields struct {\n" + each("f_~K ~T") + "}\n" + each("var g_~K ~T") +
		each("func (s *state) old_~K() ~T { old := s.f_~K; s.stir(); return old }") +
		"func (s *state) resetAll() {\n" + each("g_~K = s.next_~K(s.f_~K)") + "}\n" +
		"func (s *state) stirAll() {\n" + each("s.f_~K, g_~K = s.next_~K(s.f_~K), s.next_~K(g_~K)") + "}\n" +
		"func (s *state) seeFields() {\n" + each("s.see(h_~K(s.f_~K)*3 + h_~K(g_~K))") + "}\n"
}

// Function returns the source of the function that a seed gives.
func Function(seed uint64) string {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 0))}
	var body strings.Builder
	for range 1 + w.IntN(3) {
		body.WriteString(w.expand("stmt", 3+w.IntN(2)) + "\n")
	}
	body.WriteString(w.fill("return $int", "", 2))

	// Only the locals that the body mentions exist. poke changes some of them.
	var declare, poke, digest strings.Builder
	for _, kind := range kinds {
		local := "l_" + kind.name
		if !regexp.MustCompile(local + `\b`).MatchString(body.String()) {
			continue
		}
		fmt.Fprintf(&declare, "%s := s.f_%s\n", local, kind.name)
		if w.IntN(3) > 0 {
			fmt.Fprintf(&poke, "%s = s.next_%s(%[1]s); ", local, kind.name)
		}
		fmt.Fprintf(&digest, "s.see(h_%s(%s))\n", kind.name, local)
	}
	text := strings.Replace(body.String(), "\nreturn ", "\n"+digest.String()+"return ", 1)
	text = fmt.Sprintf("%spoke := func() int { %sreturn 1 }\n_ = poke\n%s", &declare, &poke, text)
	if w.IntN(4) == 0 {
		return fmt.Sprintf("\nfunc case%d(s *state) int { return generic%[1]d[%s](s) }\n\nfunc generic%[1]d[T integer](s *state) (r int) {\n%[3]s\n}\n",
			seed, w.pick(integers), text)
	}
	return fmt.Sprintf("\nfunc case%d(s *state) (r int) {\ntype T = %s\n%s\n}\n", seed, w.pick(integers), text)
}

// A writer expands the grammar at random.
type writer struct {
	*rand.Rand
	labels int
}

func (w *writer) pick(from []string) string { return from[w.IntN(len(from))] }

// expand returns an expression of the named kind, or a statement.
func (w *writer) expand(name string, depth int) string {
	switch {
	case name == "stmt" && (depth <= 2 || w.IntN(2) == 0):
		return w.fill(w.pick(simpleStatements), w.anyKind().name, depth-1)
	case name == "stmt":
		return w.fill(w.pick(compoundStatements), w.anyKind().name, depth-1)
	case name == "mishap":
		return w.fill(w.pick(mishaps), w.anyKind().name, depth-1)
	case depth <= 0 && w.IntN(4) > 0 || w.IntN(6) == 0:
		return w.variable(name, depth)
	case depth <= 0:
		return "s.old_" + name + "()"
	case w.IntN(4) == 0:
		return w.fill(w.pick(anyExpressions), name, depth-1)
	}
	return w.fill(w.pick(kindNamed(name).expressions), name, depth-1)
}

// variable returns an expression of the named kind that can be assigned to.
func (w *writer) variable(name string, depth int) string {
	if parts := kindNamed(name).variables; len(parts) > 0 && w.IntN(2) == 0 && depth >= 0 {
		return w.fill(w.pick(parts), name, depth-1)
	}
	return w.pick([]string{"s.f_", "s.f_", "g_", "l_"}) + name
}

func (w *writer) anyKind() kind {
	if w.IntN(4) == 0 {
		return kindNamed("int")
	}
	return kinds[w.IntN(len(kinds))]
}

var hole = regexp.MustCompile(`[$@][A-Za-z0-9]+|#|~K|~T`)

// fill expands the holes of a template, in which K stands for the kind called own.
func (w *writer) fill(template, own string, depth int) string {
	w.labels++
	label := fmt.Sprint(w.labels)
	return hole.ReplaceAllStringFunc(template, func(h string) string {
		name := h[1:]
		switch {
		case h == "#":
			return label
		case h == "~K":
			return own
		case h == "~T":
			return kindNamed(own).typ
		case name == "K":
			name = own
		case name == "I":
			name = w.pick(integers)
		case name == "A":
			name = w.anyKind().name
		}
		if h[0] == '@' {
			return w.variable(name, depth)
		}
		return w.expand(name, depth)
	})
}
