// Command runner drives compiled queues by reflection. A test adds var subjects.
package main

import (
	"fmt"
	"os"
	"reflect"
	"strconv"
	"time"
)

// construct calls a constructor, with a capacity or none, and returns its first result.
func construct(constructor any, capacity ...int) any {
	f, args := reflect.ValueOf(constructor), []reflect.Value{}
	for _, n := range capacity {
		args = append(args, reflect.ValueOf(n).Convert(f.Type().In(0)))
	}
	if results := f.Call(args); len(results) > 0 {
		return results[0].Interface()
	}
	return nil
}

// pointer returns the queue, or a pointer to it if it is a value.
func pointer(queue any) reflect.Value {
	q := reflect.ValueOf(queue)
	if q.Kind() == reflect.Pointer {
		return q
	}
	p := reflect.New(q.Type())
	p.Elem().Set(q)
	return p
}

// A subject makes a queue, and names its two methods.
type subject struct {
	make     func(capacity int) reflect.Value
	enq, deq string
}

// main takes the number of a subject, a capacity and a script, in which k enqueues the
// k-th element and 0 dequeues. It prints a line for each operation. If the script ends
// in "waits", the last operation gets only a moment in which to return.
func main() {
	args, waits := os.Args[1:], false
	if last := len(args) - 1; args[last] == "waits" {
		args, waits = args[:last], true
	}
	var numbers []int
	for _, arg := range args {
		n, err := strconv.Atoi(arg)
		if err != nil {
			panic(err)
		}
		numbers = append(numbers, n)
	}
	s, script := subjects[numbers[0]], numbers[2:]
	q, names := s.make(numbers[1]), map[any]string{}
	for i, k := range script {
		if waits && i == len(script)-1 {
			time.AfterFunc(5*time.Millisecond, func() {
				fmt.Println("waits")
				os.Exit(0)
			})
		}
		fmt.Println(s.do(q, k, names))
	}
}

func (s subject) do(q reflect.Value, k int, names map[any]string) (line string) {
	defer func() {
		if recover() != nil {
			line = "panic"
		}
	}()
	if k > 0 {
		m := q.MethodByName(s.enq)
		v, name := element(m.Type().In(0), k)
		names[v.Interface()] = name
		return fmt.Sprint(succeeded(m.Call([]reflect.Value{v})))
	}
	out := dequeue(q.MethodByName(s.deq))
	if v := out[0]; v.Kind() == reflect.Pointer && !v.IsNil() && names[v.Interface()] == "" {
		out[0] = v.Elem() // a pointer to the element
	}
	switch {
	case !succeeded(out[1:]) || len(out) == 1 && out[0].IsZero():
		return "false"
	case names[out[0].Interface()] != "":
		return names[out[0].Interface()]
	case out[0].IsZero() && (out[0].Kind() == reflect.Interface || out[0].Kind() == reflect.Pointer):
		return "nil"
	}
	return fmt.Sprintf("%#v", out[0])
}

// dequeue returns the value first, even if the method writes it through a pointer.
func dequeue(m reflect.Value) []reflect.Value {
	if m.Type().NumIn() == 0 {
		return m.Call(nil)
	}
	p := reflect.New(m.Type().In(0).Elem())
	return append([]reflect.Value{p.Elem()}, m.Call([]reflect.Value{p})...)
}

func succeeded(out []reflect.Value) bool {
	return len(out) == 0 || out[0].IsZero() != (out[0].Kind() == reflect.Bool)
}

// An item is what goes into a queue of interfaces.
type item int

func (item) String() string { return "" }
func (item) Error() string  { return "" }

func element(t reflect.Type, k int) (reflect.Value, string) {
	switch t.Kind() {
	case reflect.String:
		s := string(rune('a' + k - 1))
		return reflect.ValueOf(s).Convert(t), fmt.Sprintf("%q", s)
	case reflect.Pointer:
		return reflect.New(t.Elem()), fmt.Sprintf(`"item%d"`, k)
	case reflect.Interface:
		return reflect.ValueOf(item(k)), fmt.Sprintf(`"item%d"`, k)
	}
	return reflect.ValueOf(k).Convert(t), fmt.Sprint(k)
}
