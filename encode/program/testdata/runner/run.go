// Command runner drives compiled queues by reflection. A test adds func main.
package main

import (
	"fmt"
	"reflect"
)

// first returns a pointer to the queue that a constructor returned.
func first(results ...any) reflect.Value {
	q := reflect.ValueOf(results[0])
	if q.Kind() == reflect.Pointer {
		return q
	}
	p := reflect.New(q.Type())
	p.Elem().Set(q)
	return p
}

// run prints a line for each operation: k enqueues the k-th element, 0 dequeues.
func run(q reflect.Value, enq, deq string, script []int) {
	names := map[any]string{}
	for _, k := range script {
		func() {
			defer func() {
				if recover() != nil {
					fmt.Println("panic")
				}
			}()
			if k > 0 {
				m := q.MethodByName(enq)
				v, name := element(m.Type().In(0), k)
				names[v.Interface()] = name
				fmt.Println(succeeded(m.Call([]reflect.Value{v})))
				return
			}
			out := dequeue(q.MethodByName(deq))
			if v := out[0]; v.Kind() == reflect.Pointer && !v.IsNil() && names[v.Interface()] == "" {
				out[0] = v.Elem() // a pointer to the element
			}
			switch {
			case !succeeded(out[1:]) || len(out) == 1 && out[0].IsZero():
				fmt.Println(false)
			case names[out[0].Interface()] != "":
				fmt.Println(names[out[0].Interface()])
			default:
				fmt.Printf("%#v\n", out[0])
			}
		}()
	}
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

func element(t reflect.Type, k int) (reflect.Value, string) {
	switch t.Kind() {
	case reflect.String:
		s := string(rune('a' + k - 1))
		return reflect.ValueOf(s).Convert(t), fmt.Sprintf("%q", s)
	case reflect.Pointer:
		return reflect.New(t.Elem()), fmt.Sprintf(`"item%d"`, k)
	case reflect.Interface:
		return reflect.ValueOf(k), fmt.Sprintf(`"item%d"`, k)
	}
	return reflect.ValueOf(k).Convert(t), fmt.Sprint(k)
}
