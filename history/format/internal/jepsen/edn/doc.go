// Package edn scans EDN, with what Clojure's printer adds to it, and translates
// values between EDN and JSON. It builds no tree: most of a Jepsen record is
// only stepped over.
//
// An atom is a number, keyword, symbol, nil, true or false. The JSON form of a value
// is the JSON that stands for it, as [ToJSON] defines. Start with [Fields] in skip.go.
package edn
