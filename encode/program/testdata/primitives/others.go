package primitives

import (
	"errors"
	"fmt"
	"io"
	"log"
	old "math/rand"
	"math/rand/v2"
	"os"
	"runtime"
)

type colour int

func (c colour) String() string { return [...]string{"red", "green"}[c] }

func others() []Case {
	return []Case{
		{"random numbers", "00 01 10 11 20 21", func() string { return digits(old.Intn(3), rand.N(2)) }},
		{"generators", "00 01 10 11", func() string {
			return digits(old.New(old.NewSource(1)).Intn(2), int(rand.New(rand.NewPCG(1, 2)).Uint32N(2)))
		}},
		{"an empty range", "panic", func() string { return digits(rand.IntN(0)) }},
		{"permutations", "012 021 102 120 201 210", func() string { return digits(rand.Perm(3)...) }},
		{"logging changes nothing", "done", func() string {
			logger, err := log.New(io.Discard, "", 0), errors.New(fmt.Sprint("error ", 1))
			logger.Printf("%v: %s", colour(1), "cause: "+err.Error())
			fmt.Fprint(os.Stderr, "")
			fmt.Print()
			print()
			runtime.Gosched()
			return "done"
		}},
		{"the text of a nil error", "panic", func() string { var err error; fmt.Print(err.Error()); return "" }},
		{"log.Panic", "panic", func() string { log.New(io.Discard, "", 0).Panic(); return "" }},
		{"log.Fatal", "fatal", func() string { log.Fatal(); return "" }},
		{"os.Exit", "fatal", func() string { os.Exit(0); return "" }},
	}
}
