package edn

import (
	"bytes"

	"github.com/qproof/qproof/history/internal/jsontext"
)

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
