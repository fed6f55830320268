package edn

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// SetPrefix starts the JSON form of a set. An array and a '}' follow.
const SetPrefix = `{"#set":`

// ToJSON appends the JSON form of the first value in src. Two values get forms
// that mean the same exactly when they are equal in Clojure.
//
// A keyword :a becomes ":a" and a symbol a becomes "'a"; a string that could be
// mistaken for either gets a leading '~'. What else JSON lacks becomes an object
// with one key, its tag. The tags made up here (#set, #map, #char, #float,
// #decimal, #ratio, #text) have no namespace, so EDN forbids them to its users.
func ToJSON(dst, src []byte) ([]byte, error) {
	if !utf8.Valid(src) {
		return nil, jsontext.ErrUTF8
	}
	c := converter{src: src, out: dst}
	_, err := c.valueAt(0, 0)
	return c.out, err
}

type converter struct{ src, out []byte }

func (c *converter) valueAt(i, depth int) (end int, err error) {
	t, err := next(c.src, i, depth)
	if err != nil {
		return 0, err
	}
	return c.value(t, depth)
}

func (c *converter) value(t token, depth int) (end int, err error) {
	switch text := c.src[t.start:t.end]; t.kind {
	case atomToken:
		c.out, err = appendAtom(c.out, text)
	case stringToken:
		c.out, err = appendString(c.out, text[1:len(text)-1])
	case charToken:
		c.out, err = appendChar(c.out, text[1:])
	case opaqueToken:
		c.out = appendTagged(c.out, "#text", string(text))
	case tagToken:
		c.out = append(jsontext.AppendString(append(c.out, '{'), string(text)), ':')
		end, err = c.valueAt(t.end, depth+1)
		c.out = append(c.out, '}')
		return end, err
	case listToken:
		return c.list(t, depth)
	case setToken, mapToken:
		return c.unordered(t, depth)
	default:
		err = unexpected(c.src, t.start, "a value")
	}
	return t.end, err
}

func (c *converter) list(open token, depth int) (end int, err error) {
	c.out = append(c.out, '[')
	first := len(c.out)
	end, err = elements(c.src, open, depth, func(t token) (int, error) {
		if len(c.out) > first {
			c.out = append(c.out, ',')
		}
		return c.value(t, depth+1)
	})
	c.out = append(c.out, ']')
	return end, err
}

// maxParts bounds the memory for sorting. A record of the greatest length has
// room for no more distinct integers.
const maxParts = 9_000_000

// unordered converts a set or a map. Every form that the converter makes is the
// one spelling of its meaning, so sorting the spellings removes the order.
func (c *converter) unordered(open token, depth int) (end int, err error) {
	var (
		parts     [][]byte
		namespace = namespaceOf(c.src[open.start:open.end])
		inner     = converter{src: c.src}
	)
	end, err = elements(c.src, open, depth, func(t token) (end int, err error) {
		if len(parts) == maxParts {
			return 0, fmt.Errorf("a set or a map has more than %d elements", maxParts)
		}
		start := len(inner.out)
		if namespace != nil && len(parts)%2 == 0 && t.kind == atomToken {
			end = t.end
			inner.out, err = appendAtom(inner.out, qualify(c.src[t.start:t.end], namespace))
		} else {
			end, err = inner.value(t, depth+1)
		}
		if err == nil {
			parts = append(parts, inner.out[start:])
		}
		return end, err
	})
	switch {
	case err != nil:
	case open.kind == setToken:
		c.out = appendSorted(c.out, SetPrefix+"[", parts, "]}")
	case fitsObject(parts):
		c.out = appendSorted(c.out, "{", entries(parts, "", ":", ""), "}")
	default:
		c.out = appendSorted(c.out, `{"#map":[`, entries(parts, "[", ",", "]"), "]}")
	}
	return end, err
}

// namespaceOf returns the a of #:a{, or nil.
func namespaceOf(open []byte) []byte {
	if !bytes.HasPrefix(open, []byte("#:")) {
		return nil
	}
	return open[2:atomEnd(open, 2)]
}

// qualify spells out a key of a namespaced map.
func qualify(key, namespace []byte) []byte {
	name := bytes.TrimPrefix(key, []byte(":"))
	colon := key[:len(key)-len(name)]
	switch {
	case len(colon) == 0 && !isSymbol(key):
		return key
	case len(name) > 2 && bytes.HasPrefix(name, []byte("_/")):
		return slices.Concat(colon, name[2:])
	case bytes.IndexByte(name, '/') >= 0:
		return key
	}
	return slices.Concat(colon, namespace, []byte("/"), name)
}

// fitsObject reports whether a map can be a JSON object that is not taken for a
// tagged value.
func fitsObject(parts [][]byte) bool {
	for i := 0; i < len(parts); i += 2 {
		if parts[i][0] != '"' {
			return false
		}
	}
	return len(parts) != 2 || !isTag(parts[0][1:len(parts[0])-1])
}

func entries(parts [][]byte, before, between, after string) [][]byte {
	joined := make([][]byte, len(parts)/2)
	for i := range joined {
		joined[i] = slices.Concat([]byte(before), parts[2*i], []byte(between), parts[2*i+1], []byte(after))
	}
	return joined
}

func appendSorted(dst []byte, before string, parts [][]byte, after string) []byte {
	slices.SortFunc(parts, bytes.Compare)
	return append(append(append(dst, before...), bytes.Join(parts, []byte(","))...), after...)
}

// FromJSON appends an EDN value whose JSON form is src, which must be canonical.
func FromJSON(dst, src []byte) []byte {
	var tagged []bool // for each open object, whether it stands for a tagged value
	for i := 0; i < len(src); i++ {
		switch c := src[i]; c {
		case '"':
			end, _ := stringEnd(src, i+1)
			dst, i = appendFromString(dst, src[i:end]), end-1
		case '{':
			tag := loneTag(src, i)
			if tagged = append(tagged, tag != nil); tag == nil {
				dst = append(dst, c)
			} else {
				dst, i = append(dst, tag...), i+len(tag)+len(`""`)
			}
		case '}':
			if !tagged[len(tagged)-1] {
				dst = append(dst, c)
			}
			tagged = tagged[:len(tagged)-1]
		case ',', ':':
			dst = append(dst, ' ')
		case 'n':
			dst, i = append(dst, "nil"...), i+len("ull")
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

// loneTag returns the key of the object at src[i], if it is a tag and the only key.
func loneTag(src []byte, i int) []byte {
	if !bytes.HasPrefix(src[i:], []byte(`{"#`)) {
		return nil
	}
	end, value, err := jsontext.SkipKey(src, i+1)
	if err != nil || !isTag(src[i+2:end-1]) {
		return nil
	}
	if after, err := jsontext.Skip(src, value); err != nil || src[after] != '}' {
		return nil
	}
	return src[i+2 : end-1]
}

func appendFromString(dst, quoted []byte) []byte {
	switch content := quoted[1 : len(quoted)-1]; {
	case namesAtom(content):
		return append(dst, bytes.TrimPrefix(content, []byte("'"))...)
	case needsMark(content):
		return append(append(dst, '"'), quoted[2:]...)
	}
	return append(dst, quoted...)
}
