package jsonout

import (
	"encoding/json"
	"io"
)

// Version is that of results, certificates and manifests. Adding a key does not change it.
const Version = 1

// NewEncoder returns an encoder that writes each object on one line, and leaves <, > and &
// in users' values as they are.
func NewEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}
