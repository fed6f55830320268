package randomgo

import "slices"

// The templates below are Go with holes:
//
//	$int   an expression of the kind int
//	@int   a variable of that kind
//	$stmt  a statement
//	$mishap a statement that often panics
//	#      a number that no other use of a template has
//
// The kind K is the template's own, I is some integer kind and A is any kind. ~K is
// the name of K, and ~T its type. No hole is a constant, so none can overflow or be out
// of range when compiled. T is an integer type, and sometimes a type parameter.

// A kind is a type, with the ways to write its values.
type kind struct {
	name, typ   string
	expressions []string
	variables   []string // besides a field, a global and a local
}

func kindNamed(name string) kind {
	return kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })]
}

var integers = []string{"int", "int8", "uint8", "int16", "int32", "uint32", "int64", "uint64", "num"}

var arithmetic = []string{
	"($K + $K)", "($K - $K)", "($K * $K)", "($K / ($K | 1))", "($K % ($K | 1))", "($K & $K)", "($K | $K)", "($K ^ $K)",
	"($K &^ $K)", "($K << ($I & 15))", "($K >> ($I & 127))", "($K >> 3)", "($K / 4)", "($K % 8)", "($K * 100)", "(-$K)", "(^$K)",
	"~T($I)", "~T($I)", "min($K, $K)", "max($K, $K, 5)", "~T(T($I) + T($I))", "twice($K, $K)", "any($K).(~T)",
}

// The conversion of a product keeps a compiler from fusing it with a sum.
var floatArithmetic = []string{
	"($K + $K)", "($K - $K)", "~T($K * $K)", "($K / $K)", "(-$K)", "~T($I)", "~T($float64)", "~T($float32)", "min($K, $K)", "max($K, $K)", "~T($K * 0.3)",
}

func integer(name string, expressions, variables []string) kind {
	return kind{name, name, slices.Concat(arithmetic, expressions), variables}
}

// anyExpressions have the type of whatever kind they are used for.
var anyExpressions = []string{
	"s.old_~K()", "s.old_~K()", "pass(s, $K)", "first($K, $A)", "first($K, poke())", "first($K, s.bump())", "second($A, $K)",
	"first(both($K, $A))", "(*exchange(&@K, $K))", "(*&@K)", "(*new($K))", "(cell[~T]{$K, $int}).v", "(&cell[~T]{n: $int, v: $K}).get()",
	"func() ~T { $stmt; return $K }()", "func(v ~T) (w ~T) { defer func() { v = $K }(); w = v; return }($K)",
	"[]~T{$K, $K}[$int&1]", "([2]~T{1: $K, 0: $K})[$I&1]", "(~T)($K)", "first(($K), ($A))",
}

var kinds = []kind{
	integer("int", []string{
		"s.bump()", "s.bump()", "s.slowBump()", "poke()", "poke()", "len($slice)", "len($str)", "cap(s.f_slice)", "copy($slice, $slice)",
		"$arr[$int&1]", "$pair.a", "$pair.sum()", "$node.sum()", "$node.add($int)", "$node.more($int)", "$pair.plus($int)",
		"$node.plus($int)", "@pair.grow($int)", "$sum.plus($int)", "$fn($int)", "$num.plus($int)", "pair.plus($pair, $int)",
		"(*node).add($node, $int)", "total($int, $int, $int)", "total($slice...)", "digest($A, $A, $A)", "digest($A, s.bump())",
		"digest($A, poke())", "digest(T($I), $A)", "depth($int&3, $int)", "h_any($any)", "h_any($A)", "h_str($str)", "h_slice($slice)",
		"h_bool($bool)", "h_err($err)", "bits.Len64($uint64)", "slices.Index($slice, $int)", "cmp.Compare($str, $str)",
		"(int(unsafe.Sizeof($A)) + $int)", "(len($parr) + $int)", "$sum.(interface{ sum() int }).sum()", "total(two(s, $int))", "s.held.(int)",
		"s.boxed.(*node).v", "s.pairs.(pair).a",
	}, []string{
		"(*$ptr)", "$slice[$int&1]", "$slice[0]", "@arr[$I&1]", "$parr[$int&1]", "(*$parr)[2]", "@pair.a", "$node.v", "$node.a", "$node.x",
		"$node.next.v", "s.grid[$int&1][$int&1]", "s.large[$uint8]", "s.nodes[$int&1].v",
	}),
	integer("int8", []string{"$pair.b"}, []string{"@pair.b", "$node.b"}),
	integer("uint8", []string{"($str + \"ab\")[$int&1]", "s.f_str[$int&1]", "s.old_str()[$int&1]"}, nil),
	integer("int16", nil, nil),
	integer("int32", []string{"s.count.Add($K)", "s.count.Load()", "s.count.Swap($K)", "s.count.Or($K)", "atomic.AddInt32(&@K, $K)"}, nil),
	integer("uint32", []string{"atomic.LoadUint32(&@K)", "atomic.SwapUint32(&@K, $K)", "atomic.AndUint32(&@K, $K)"}, nil),
	integer("int64", []string{"atomic.AddInt64(&@K, $K)"}, nil),
	integer("uint64", []string{"uint64(uintptr($I))"}, nil),
	integer("num", nil, nil),
	{"float64", "float64", floatArithmetic, nil},
	{"float32", "float32", floatArithmetic, nil},
	{"bool", "bool", []string{
		"($int < $int)", "($uint64 >= $uint64)", "($int8 <= $int8)", "($uint32 > $uint32)", "($int&1 == $int&1)", "($str < $str)",
		"($float64 < $float64)", "($float32 == $float32)", "($str == $str)", "($bool && $bool)", "($bool && $bool)", "($bool || $bool)", "($bool || $bool)", "!$bool", "($bool != $bool)",
		"($pair == $pair)", "($arr != $arr)", "($ptr == $ptr)", "($node == $node)", "($any == $any)", "($any == $int)", "($pair == $sum)",
		"($err == nil)", "($slice != nil)", "errors.Is($err, $err)", "s.count.CompareAndSwap($int32, $int32)", "s.latest.CompareAndSwap($node, $node)",
		"atomic.CompareAndSwapInt64(&@int64, $int64, $int64)", "s.flag.Swap($bool)", "slices.Equal($slice, $slice)",
	}, nil},
	{"str", "string", []string{"($K + $K)", "($K + \"-\" + $K)", "($K + \"xy\")[$int&1:]", "s.f_str[:2-$int&1]", "min($K, $K)", "string(text($K))"}, nil},
	{"pair", "pair", []string{"(pair{$int, $int8})", "(pair{b: $int8, a: $int})", "(pair{a: $int})", "any($K).(pair)", "pair(twin($K))"}, []string{"$node.pair"}},
	{"arr", "[3]int", []string{"([3]int{$int, $int, $int})", "([...]int{2: $int})", "[3]int(append($slice, 1, 2, 3))", "[3]int(s.long)"}, []string{"(*$parr)", "s.grid[$int&1]"}},
	{"ptr", "*int", []string{"(&@int)", "(&@int)", "new(int)", "(*int)(unsafe.Pointer($K))", "(*int)(unsafe.Pointer(&@pair))"}, nil},
	{"parr", "*[3]int", []string{"(&@arr)", "(&[3]int{$int, $int})", "(*[3]int)(s.long)"}, nil},
	{"node", "*node", []string{
		"(&node{v: $int, next: $K, pair: $pair, extra: $K.extra})", "s.latest.Load()", "s.latest.Swap($K)", "(*node)(atomic.LoadPointer(&s.raw))",
		"(*node)(atomic.SwapPointer(&s.raw, unsafe.Pointer($K)))", "s.value.Load().(*node)", "s.boxed.(*node)",
	}, []string{"$K.next", "s.nodes[$int&1]"}},
	{"slice", "[]int", []string{
		"([]int{$int, $int, $int})", "keep(append($K, $int))", "keep(append($K, $int, $int))", "keep(append($K, $K...))", "keep(append($K[:1], $int, 4))",
		"$K[:]", "s.long[$int&1:]", "s.long[l_int8&1:2+$int&1]", "s.long[:2:3+$int&1]", "s.long[s.low:]", "s.long[low:2+$int&1]", "@arr[:]", "$parr[$int&1:]",
		"make([]int, 2+$int&1)", "make([]int, 2+$int&1, 4)", "keep(slices.Insert($K, 1, $int))",
	}, nil},
	{"any", "any", []string{"any($A)", "any($A)", "any($sum)", "any(T($I))", "any((cell[T]{T($I), $int}))", "any(wide{$int, $bool})", "any(struct{}{})", "any(lone{$str})"}, nil},
	{"sum", "summer", []string{"summer($pair)", "summer($node)", "summer($num)", "summer(&@pair)", "s.pairs.(summer)"}, nil},
	{"fn", "func(int) int", []string{
		"$pair.plus", "$node.add", "$node.plus", "$node.more", "$sum.plus", "@pair.grow", "s.cell.shift", "adder($int)",
		"(func(v int) int { return v + $int })", "(func(v int) int { @int += v; return $int })",
	}, nil},
	{"err", "error", []string{"first(io.EOF, $A)", "errors.New($str)", "error(fault($int))", "first[error](nil, $A)"}, nil},
}

var simpleStatements = []string{
	"@K = $K", "@K = $K", "@K = $K", "@K, @int = $K, $int", "@int, @K = $int, $K", "@K, @K = $K, $K", "@K, @int = both($K, $int)",
	"@int, @int = two(s, $int)", "@int += $int", "@int8 *= $int8", "@uint32 <<= $I & 7", "@int ^= $int", "@str += $str", "@I++", "@I--",
	"_ = $K", "@any = $K", "@any, @int = $K, $int", "@int, @bool = $any.(int)", "@node, _ = first(s.boxed, $A).(*node)", "s.see($int)", "s.see(h_~K($K))",
	"{ a, b := $K, $int; s.see(h_~K(a) + b) }", "{ var a, b = $K, $int; s.see(h_~K(a) + b) }", "{ var a, b any = $K, $A; s.see(digest(a, b)) }",
	"{ var ( a = $K; b, c = $int, $int ); s.see(h_~K(a) + b*c) }", "{ a, b := func() (~T, int) { return $K, $int }(); s.see(h_~K(a) + b) }",
	"{ a, b := func() (v any, w int) { return $K, $int }(); s.see(digest(a, b)) }", "{ a, b := func() (v, w int) { p := &v; return v, *exchange(p, $int) }(); s.see(a - b) }",
	"s.f_slice = append(s.f_slice, $int)", "s.f_slice = append($slice, $int, $int)", "copy($slice, $slice)", "clear($slice)", "slices.Reverse($slice)", "$fn($int)",
	"$node.add($int)", "$sum.plus($int)", "s.latest.Store($node)", "s.value.Store($node)", "s.count.Store($int32)", "atomic.StoreInt64(&@int64, $int64)",
	"s.once.Do(func() { s.see($int) })", "defer s.see(total($int, $int))", "defer digestInto(s, $A, $A)", "defer $fn($int)", "defer $sum.plus($int)",
	"defer func() { r += $int }()", "s.see($int / ($int & 7))", "s.see($slice[$int&3])", "s.see($any.(int))", "s.see(1 << ($int8 | 64))",
	"{ copied := s.large; s.large[$uint8]++; s.see(copied[$uint8] - s.large[7]) }", "{ l := list.New(); l.PushBack($int); l.PushFront($A); s.see(h_any(l.Remove(l.Back()))) }",
}

// mishaps are statements that often panic, with effects before and beside the panic.
var mishaps = []string{
	"if $bool { panic($K) }", "s.see($int / ($int & 1))", "s.see($slice[$int&3] + $int)", "$slice[$int&3] = $int", "@int = $any.(int)",
	"@int, $slice[$int&3] = $int, $int", "$slice[$int&3], @K = $int, $K", "$slice[$int&3] += $int", "@int, @int = $int, $slice[$int&3]",
	"s.see(total($int, len($slice[$int&3:]), $int))", "maybe($node, $bool).v = $int", "@K, maybe($node, $bool).v = $K, $int",
	"s.see(maybe($fn, $bool)($int))", "s.see(maybe($node, $bool).plus($int))", "*maybe($ptr, $bool) = $int",
	"@pair = pair{$int, $int8 / ($int8 & 1)}", "@arr = [3]int{$int, $slice[$int&3], $int}", "s.see(*maybe($ptr, $bool) + $int)",
	"{ z := $int & 1; s.see(7/z + $int) }", "{ z := $int & 1; s.see(digest(uint8(7%z), $A)) }", "{ z := $int&1 - 1; s.see(total(1<<z, $int)) }",
	"{ a, i := $arr, $int&3; s.see(a[i] + $int) }", "{ t, i := $str, $int&7; s.see(int(t[i]) + $int) }", "{ v := $any; s.see(first(v.(*node), $A).v) }",
	"{ v, w := $any, $any; s.see(digest(v == w, $A)) }", "{ p := maybe($node, $bool); s.see(*first(&p.v, $A)) }", "{ p := maybe($node, $bool); s.see(p.grow($int)) }",
	"{ v := maybe($sum, $bool); s.see(first(v.plus, $A)(1)) }", "{ v := $slice; s.see(first((*[3]int)(v), $A)[0]) }",
	"{ v, i := $slice, $int&3; v[i] = $int }", "{ v, i := $slice, $int&3; v[i] *= $int }", "{ p := maybe($node, $bool); p.v, @K = $int, $K }",
	"defer maybe($fn, $bool)($int)",
}

var compoundStatements = []string{
	"if $bool { $stmt }", "if $bool { $stmt } else { $stmt }", "if $bool { $stmt } else if $bool { $stmt }", "if v := $int; v < $int { $stmt }",
	"if @K = $K; $bool { $stmt }", "if v, ok := $any.(int); ok && $bool { s.see(v) }", "if $int&7 == 0 { panic($K) }", "{ $stmt; $stmt }",
	"func() { if $bool { return }; $stmt }()", "s.see(func() int { for range 2 { if $bool { return $int } }; return $int }())",
	"for i := 0; i < 2; i++ { $stmt }", "for i := $int & 1; i < 3 && $bool; i += 1 + $int&1 { $stmt }", "for n := 0; $int&3 > n; n++ { $stmt }",
	"for i, v := $int&1, $K; i < 3; i, v = i+1, $K { defer func() { s.see(i + h_~K(v)) }() }", "for n := 0; n < 2; @K = $K { n++; if $bool { continue }; $stmt }",
	"{ n := 0; for @K = $K; n < 2; n++ { $stmt } }", "for i := range $int & 3 { s.see(i); $stmt }", "for i := range $uint8 & 3 { s.see(int(i)) }",
	"for i, v := range $slice { s.see(i + v); if i > 2 { break }; $stmt }", "for i, v := range $arr { s.see(i + v); $stmt }", "for i, v := range $parr { $stmt; s.see(i + v) }",
	"for i := range $arr { s.see(i) }", "for @int, @int = range $arr { s.see(1) }", "for _, @int = range $slice { s.see(2) }", "for @int = range 2 { $stmt }",
	"for v := range upTo($int & 3) { s.see(v); if $bool { break }; @K = $K }", "for i, v := range slices.All($slice) { if i > 2 || $bool { continue }; s.see(v + $int) }",
	"s.see(func() int { for v := range upTo(3) { if $bool { return v + $int } }; return $int }())",
	"switch $int & 3 { case 0: $stmt; case $int & 3, $int & 1: $stmt; fallthrough; default: s.see(3) }", "switch { case $bool: $stmt; case $bool, $bool: $stmt }",
	"switch v := $int; v & 1 { default: $stmt; case $int & 1: if $bool { break }; $stmt }", "switch $any { case $int, $pair, nil: s.see(4); case $any: $stmt }",
	"switch v := $any.(type) { case int: s.see(v + $int); case pair, *node: s.see(h_any(v)); case summer: s.see(v.plus($int)); case nil: $stmt }",
	"switch @K = $K; $sum.(type) { case num: $stmt; default: s.see(5) }",
	"{ outer#: for range 2 { for n := 0; n < 2 && $bool; n++ { if $bool { continue outer# }; if $bool { break outer# }; $stmt } } }",
	"{ n := 0; again#: @K = $K; if n++; n < 3 && $bool { goto again# } }", "{ if $bool { goto skip# }; { $stmt }; skip#: s.see($int) }",
	"func() { defer s.rescue(); $stmt; $mishap; $stmt }()", "func() { defer func() { s.see(h_panic(recover()) + $int) }(); $stmt; $mishap }()",
	"{ defer s.rescue(); $stmt; $mishap }", "func() { defer s.rescue(); defer func() { $mishap }(); $mishap }()",
	"s.see(func() (n int) { defer func() { if recover() != nil { n += $int } }(); n = $int; $mishap; return $int }())",
	"if s.mu.TryLock() { $stmt; s.mu.Unlock() }", "func() { s.rw.RLock(); defer s.rw.RUnlock(); s.see(h_bool(s.rw.TryLock()) + $int) }()",
}
