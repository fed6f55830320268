package edn

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// forms maps a JSON form to the EDN spellings that have it.
var forms = map[string][]string{
	`null`:                           {`nil`, `#_ 1 nil`, `#_ #_ 1 2 nil`, "; note\n,nil"},
	`1`:                              {`1`, `+1`, `1N`, `0x1`, `01`, `2/2`},
	`123456789012345678901234567891`: {`123456789012345678901234567891N`},
	`1.5`:                            {`1.5`, `15e-1`, `1.50`},
	`{"#float":1}`:                   {`1.0`, `1.`, `1e0`},
	`{"#decimal":1.5}`:               {`1.5M`},
	`{"#ratio":"-1/2"}`:              {`-1/2`, `-2/4`},
	`":a"`:                           {`:a`},
	`"'a"`:                           {`a`},
	`"a"`:                            {`"a"`, `"\u0061"`},
	`"~:a"`:                          {`":a"`},
	`"~~:a"`:                         {`"~:a"`},
	`"~'a"`:                          {`"'a"`},
	`": a"`:                          {`": a"`},
	`"a\nb"`:                         {"\"a\nb\"", `"a\nb"`},
	`{"#char":"a"}`:                  {`\a`, `\u0061`},
	`[{"#char":"]"},{"#char":" "}]`:  {`[\] \space]`},
	`[1,[2]]`:                        {`[1 [2]]`, `(1, (2 #_3))`, `^{:m 1} [1 ^:x [2]]`},
	`{"#set":[1,2]}`:                 {`#{1 2}`, `#{2 1}`},
	`{":a/b":1,":c":2}`:              {`{:c 2, :a/b 1}`, `#:a{:b 1 :_/c 2}`},
	`{"#map":[[1,2],[3,4]]}`:         {`{3 4 1 2}`},
	`{"#map":[["#uuid","x"]]}`:       {`{"#uuid" "x"}`},
	`{"#uuid":"x"}`:                  {`#uuid "x"`},
	`{"#object":["'a.B",31,"}"]}`:    {`#object[a.B 0x1f "}"]`},
	`{"#text":"##NaN"}`:              {`##NaN`},
	`{"#text":"#\"\\d\\\"\""}`:       {`#"\d\""`},
	`{"#text":"#<A <b>>"}`:           {`#<A <b>>`},
	`{"#text":":a\u001b"}`:           {":a\x1b"},
}

func TestForms(t *testing.T) {
	for want, spellings := range forms {
		for _, text := range append(spellings, string(FromJSON(nil, []byte(want)))) {
			if got, err := ToJSON(nil, []byte(text)); err != nil || string(got) != want {
				t.Errorf("ToJSON(%s) = %s, %v; want %s", text, got, err, want)
			}
			if end, err := Skip([]byte(text + " 2")); err != nil || end != len(text) {
				t.Errorf("Skip(%s) = %d, %v", text, end, err)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		`[1}`: `expected ']'`, `{1}`: "no value", `)`: "expected a value", `# a`: "expected a value",
		`1x`: "number", `1/0`: "number", `\foo`: "character", "\"\xff\"": "UTF-8",
		strings.Repeat("[", 1001): "nested", strings.Repeat("#_", 5000): "nested",
		strings.Repeat("#a ", 5000): "nested", strings.Repeat("^", 5000): "nested",
	} {
		if _, err := ToJSON(nil, []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ToJSON(%.20s): %v; want %s", text, err, want)
		}
	}
}

// Streaming depends on this: any other error would not be retried with more text.
func TestEveryPrefixIsCut(t *testing.T) {
	const text = `#a.B{:a #{\} "x\"" #"y"} #_ z :b ^:m #:n {:c (##Inf #<é>)}}`
	for n := range len(text) {
		if _, err := Skip([]byte(text[:n])); !errors.Is(err, ErrCut) {
			t.Errorf("Skip(%s): %v", text[:n], err)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	for form, spellings := range forms {
		f.Add([]byte(form))
		f.Add([]byte(spellings[0]))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if form, err := ToJSON(nil, text); err == nil {
			if _, err := Skip(text); err != nil || len(text) < maxDepth && !json.Valid(form) {
				t.Fatalf("%q became %s; Skip: %v", text, form, err)
			}
			text = form
		}
		want, err := jsontext.Canonical(nil, text)
		if err != nil {
			return
		}
		back, err := ToJSON(nil, FromJSON(nil, want))
		if err == nil {
			back, err = jsontext.Canonical(nil, back)
		}
		if err != nil || string(back) != string(want) {
			t.Fatalf("%s came back as %s, %v", want, back, err)
		}
	})
}
