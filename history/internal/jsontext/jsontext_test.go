package jsontext

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

var spellings = map[string]string{
	"1.0": "1", "1e0": "1", "10E-1": "1", "0.001e+3": "1", "-0": "0", "-0.0e-99999999999999999999": "0",
	"-12.500": "-12.5", "25e-4": "0.0025", "1e18": "1000000000000000000", "100e39": "1e41", "1.5e-60": "15e-61",
	"123456789012345678901234567890": "123456789012345678901234567890",
	"1e999999999":                    "1e999999999",
	"10e99999999999999999999":        "1e100000000000000000000",
	"0.1e100000000000000000000":      "1e99999999999999999999",
	"10e-1000000000000000000":        "1e-999999999999999999",
	"1e000000000000000000000002":     "100",

	`"\u0041\/\u000a"`:           `"A/\n"`,
	`"\uD83D\uDE00\u00e9"`:       `"😀é"`,
	`"\uD800\ud800\udc00\uDC00"`: `"\ud800𐀀\udc00"`,
	`"\ud800\n"`:                 `"\ud800\n"`,
	"\"\x7f\u009f\u200e\u200f\u2028\u202e\u2066\u2069\ufeff\"": `"\u007f\u009f\u200e\u200f\u2028\u202e\u2066\u2069\ufeff"`,

	`  { "b" : [ 1.0 , { } , [ ] ] , "\u0061" : {"z":null,"y":true} }  `: `{"a":{"y":true,"z":null},"b":[1,{},[]]}`,
}

func canonical(t *testing.T, src string) string {
	t.Helper()
	const prefix = "00" // must survive, though it looks like part of a number
	got, err := Canonical([]byte(prefix), []byte(src))
	if err != nil || !bytes.HasPrefix(got, []byte(prefix)) {
		t.Fatalf("Canonical(%q) = %q, %v", src, got, err)
	}
	return string(got[len(prefix):])
}

func TestSpellings(t *testing.T) {
	for src, want := range spellings {
		if got := canonical(t, src); got != want {
			t.Errorf("Canonical(%s) = %s, want %s", src, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("[", n) + strings.Repeat("]", n) }
	canonical(t, nested(1000))
	for src, want := range map[string]string{
		nested(1001):               "nested more than 1000 deep",
		`{"a":1,"b":2,"\u0061":1}`: `the key "a" twice`,
		"\"\xff\"":                 "not valid UTF-8",
		"\"\xed\xa0\x80\"":         "not valid UTF-8",
		"\"\x1b\"":                 `found '\x1b'`,
		"01":                       "expected nothing more",
		"[1 2]":                    "expected ',' or ']'",
		"{a:1}":                    "expected a key in double quotes",
		`"\x"`:                     "after a backslash",
	} {
		if _, err := Canonical(nil, []byte(src)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Canonical(%.20q): got %v, want %q", src, err, want)
		}
	}
	whole := []byte(`{"a":[-1.5e+3,"é\u00e9\n",null]}`)
	for n := range whole {
		if _, err := Skip(whole[:n], 0); !errors.Is(err, ErrCut) {
			t.Errorf("Skip(%q): got %v, want ErrCut", whole[:n], err)
		}
	}
}

func TestNumbersEqualBigRat(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(s ...string) string { return s[r.IntN(len(s))] }
	spelling := map[string]string{}
	for range 30_000 {
		src := pick("", "-") + pick("0", "1", "10", "12", "1200", "9223372036854775807") +
			pick("", ".0", ".1", ".012", ".20") + pick("", fmt.Sprint("e", r.IntN(100)-50), fmt.Sprint("E+0", r.IntN(50)))
		got := canonical(t, src)
		want, _ := new(big.Rat).SetString(src)
		if back, ok := new(big.Rat).SetString(got); !ok || back.Cmp(want) != 0 {
			t.Fatalf("%s became %s", src, got)
		}
		if other, ok := spelling[want.String()]; ok && other != got {
			t.Fatalf("%s is spelled both %s and %s", src, got, other)
		}
		spelling[want.String()] = got
		if want.IsInt() && want.Num().IsInt64() && got != want.Num().String() {
			t.Fatalf("the integer %s became %s", src, got)
		}
	}
}

func TestLongExponentsEqualBigInt(t *testing.T) {
	for _, exponent := range []string{"999999999999999999", "1000000000000000000", "99999999999999999999995", "100000000000000000000005"} {
		for _, sign := range []string{"", "+", "-"} {
			for shift := int64(-120); shift <= 120; shift++ {
				want, _ := new(big.Int).SetString(sign+exponent, 10)
				want.Add(want, big.NewInt(shift))
				if got := string(appendSum(nil, []byte(sign+exponent), shift)); got != want.String() {
					t.Fatalf("%s%s + %d = %s, want %s", sign, exponent, shift, got, want)
				}
			}
		}
	}
}

func TestAppendString(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	pieces := []string{"a", `"`, `\`, `\udcff`, "\n", "\x00", "\x7f", "\xff", "\xfe", "\xc3", "\xa9", "\ufffd", "\u202e", "😀", "\xed\xb3\xbf"}
	source := map[string]string{}
	for range 20_000 {
		var s, back string
		for range r.IntN(4) {
			s += pieces[r.IntN(len(pieces))]
		}
		got := string(AppendString(nil, s))
		if err := json.Unmarshal([]byte(got), &back); err != nil || back != string([]rune(s)) || canonical(t, got) != got {
			t.Fatalf("%q became %s: %v", s, got, err)
		}
		if other, ok := source[got]; ok && other != s {
			t.Fatalf("%q and %q both became %s", s, other, got)
		}
		source[got] = s
	}
}

// checkAgainstLibrary holds syntax and meaning equal to encoding/json's, but
// for the three things that it accepts and this package does not.
func checkAgainstLibrary(t *testing.T, src []byte) {
	t.Helper()
	got, err := Canonical(nil, src)
	if valid := json.Valid(src) && utf8.Valid(src); err != nil || !valid {
		if err == nil || valid && !strings.HasSuffix(err.Error(), " twice") && !strings.HasSuffix(err.Error(), " deep") {
			t.Fatalf("Canonical(%q): %v, but valid is %t", src, err, valid)
		}
		return
	}
	if canonical(t, string(got)) != string(got) || bytes.ContainsFunc(got, isControl) {
		t.Fatalf("Canonical(%q) = %q, which is not canonical", src, got)
	}
	if bytes.Contains(got, []byte(`\ud`)) && bytes.ContainsRune(got, '{') {
		return // the library merges keys with lone surrogates
	}
	var want, back any
	if json.Unmarshal(src, &want) == nil && (json.Unmarshal(got, &back) != nil || !reflect.DeepEqual(want, back)) {
		t.Fatalf("Canonical(%q) = %q, which means something else", src, got)
	}
}

func TestEditsEqualLibrary(t *testing.T) {
	for src := range spellings {
		for i := range len(src) {
			checkAgainstLibrary(t, []byte(src[:i]+src[i+1:]))
			for _, c := range []byte("{}[],:\"\\ \t\f01-+.eEugn\x00\x11\xff") {
				checkAgainstLibrary(t, []byte(src[:i]+string([]byte{c})+src[i:]))
				checkAgainstLibrary(t, []byte(src[:i]+string([]byte{c})+src[i+1:]))
			}
		}
	}
}

func FuzzCanonical(f *testing.F) {
	for src := range spellings {
		f.Add([]byte(src))
	}
	f.Fuzz(checkAgainstLibrary)
}
