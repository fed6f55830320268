package export

import (
	"fmt"
	"io"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// Horn clauses have a suffix of their own, since a solver may never finish them
// and so they must stay out of a run over every script.
const (
	hornSuffix  = ".horn"
	dequeueName = "deq.txt"
)

// addHorn writes the paper's programs for any number of threads, or notes why not.
func (d *draft) addHorn(p *program.Program) error {
	q, err := modular.New(p)
	if err != nil {
		d.Notes = append(d.Notes, "there are no Horn clauses for any number of threads: "+err.Error())
		return nil
	}
	count := map[modular.Goal]int{}
	for _, system := range append(q.Systems(), q.Witnesses()...) {
		for _, goal := range system.Goals {
			limits := []modular.Limit{modular.Unlimited}
			if goal == modular.Panic {
				limits = append(q.Limits(), modular.Unlimited)
			}
			for _, limit := range limits {
				count[goal]++
				if err := d.addClauses(system.Within(limit, goal), count[goal]); err != nil {
					return err
				}
			}
		}
	}
	if named := q.Coverage().Capacities; named != nil {
		d.Notes = append(d.Notes, fmt.Sprint("the Horn clauses cover only the capacities ", named))
	}
	d.Dequeue = dequeueName
	d.Notes = append(d.Notes, fmt.Sprintf("for any number of threads: Horn clauses in %s, and deq(v) in %s; --answers reads neither",
		prose.Plural(len(d.Horn), hornSuffix+" file"), dequeueName))
	return d.create(dequeueName, func(w io.Writer) error {
		_, err := io.WriteString(w, q.Dequeue())
		return err
	})
}

// addClauses writes the n-th script for the one goal of a system.
func (d *draft) addClauses(system *modular.System, n int) error {
	goal := system.Goals[0]
	s := script{File: string(goal) + hornSuffix, Obligation: string(goal), meaning: hornMeaning(goal, system.Title())}
	if n > 1 {
		s.File = fmt.Sprint(goal, "-", n, hornSuffix)
	}
	err := d.createScript(&s, fmt.Sprintf("Horn clauses for any number of threads, in %+q.", system.Title()), func(w io.Writer) error {
		_, err := io.WriteString(w, system.Horn())
		return err
	})
	d.Horn = append(d.Horn, s)
	return err
}

func hornMeaning(goal modular.Goal, runs string) meaning {
	fault := map[modular.Goal]string{
		modular.VFresh:           "a dequeue returns a value that has not been enqueued",
		modular.VRepet:           "two dequeues return v1, which is enqueued once",
		modular.VOrd:             "a dequeue returns v2 although the older v1 never comes out",
		modular.VWit:             "a dequeue reports empty although v1 was in the queue at the moment chosen",
		modular.Panic:            "an operation panics",
		modular.PurelyBlocking:   "an operation that has changed the queue goes on for ever when left alone",
		modular.DataIndependence: "two different enqueued values are compared",
		modular.Fidelity:         "a number other than a counter leaves the range of its type, a value changes after a dequeue has claimed it, or a node that queues share is written",
	}[goal]
	sat := "there is no such run, provided that DataIndependence and Fidelity are sat"
	switch goal {
	case modular.DataIndependence, modular.Fidelity:
		sat = "there is no such run"
	case modular.VWit:
		sat += "; of the VWit files for the same capacities, one is enough"
	}
	return meaning{"Among " + runs + ", is there a thread-modular invariant that rules out every one in which " + fault + "?", sat,
		"there is no such invariant: the queue is faulty, or beyond this method"}
}

// WriteDequeue writes the paper's deq(v), the dequeue instrumented with a prophecy
// of its result, as guarded commands. Code beyond the prover is an error.
func WriteDequeue(w io.Writer, p *program.Program) error {
	q, err := modular.New(p)
	if err == nil {
		_, err = io.WriteString(w, q.Dequeue())
	}
	return err
}
