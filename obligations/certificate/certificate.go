package certificate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/qproof/qproof/history/witness"
)

// A Certificate is one result of "qproof check --json --witness", not yet believed.
type Certificate struct {
	body
	malformed error // why the JSON does not have the shape of a certificate
}

type body struct {
	Version   int    `json:"version"`
	File      string `json:"file"`
	Guarantee string `json:"guarantee"`
	claim
	Queues        []claim `json:"queues"`
	Match         [][]id  `json:"match"`
	Linearization []id    `json:"linearization"`
}

// A claim is what a certificate says of the whole file, or of one queue.
type claim struct {
	Queue      json.RawMessage         `json:"queue"`
	Verdict    string                  `json:"verdict"`
	Accepted   *bool                   `json:"accepted"`
	Operations *int                    `json:"operations"`
	Violation  *violation              `json:"violation"`
	Aspects    map[witness.Kind]aspect `json:"aspects"`
}

type violation struct {
	Kind       witness.Kind    `json:"kind"`
	Operations []id            `json:"operations"`
	Queue      json.RawMessage `json:"queue"`
}

type aspect struct {
	Status  string     `json:"status"`
	Allowed bool       `json:"allowed"`
	Example *violation `json:"example"`
}

// An id names an operation. A plain integer would read null as 0.
type id int32

const null id = math.MinInt32

func (i *id) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*i = null
		return nil
	}
	n, err := strconv.ParseUint(string(text), 10, 31)
	if err != nil {
		return fmt.Errorf("%.40s is not the id of an operation", text)
	}
	*i = id(n)
	return nil
}

func (i id) String() string {
	if i == null {
		return "null"
	}
	return strconv.Itoa(int(i))
}

// decode reads well-formed JSON.
func decode(text []byte) *Certificate {
	c := &Certificate{}
	if c.malformed = uniqueKeys(text); c.malformed == nil {
		c.malformed = json.Unmarshal(text, &c.body)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](c.malformed); ok {
		c.malformed = fmt.Errorf("%q cannot hold a JSON %s", strings.TrimPrefix(wrong.Field, "claim."), wrong.Value)
	}
	return c
}

// uniqueKeys checks that text is an object with no key twice. Readers differ on
// which of two verdicts counts, so one could be validated and the other shown.
func uniqueKeys(text []byte) error {
	d := json.NewDecoder(bytes.NewReader(text))
	if open, err := d.Token(); err != nil || open != json.Delim('{') {
		return errors.New("it is not a JSON object")
	}
	for seen := map[string]bool{}; d.More(); {
		key, err := d.Token()
		if err != nil {
			return err
		}
		folded := strings.ToLower(strings.ToUpper(fmt.Sprint(key))) // as Unmarshal matches keys
		if seen[folded] {
			return fmt.Errorf("it has the key %.40q twice", key)
		}
		seen[folded] = true
		if err := d.Decode(new(json.RawMessage)); err != nil {
			return err
		}
	}
	return nil
}
