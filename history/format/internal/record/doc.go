// Package record builds a history from records, and knows what files call things.
//
// A [Record] is an operation whose call and return stand together, as in a JSON
// object or a row of a table. Each of its parts is a [Field]: op, value, call,
// return, process or queue. A [Token] is a value that has been parsed but not yet
// numbered. A [Builder] takes the records in the order of the file.
//
// A record may also be a batch, a drain or a note. batch.go reads those, and finish.go
// hands them to the package expand.
//
// verb.go has the one list of the names of operations. A [Naming] says which of a
// file's names stand for which fields, such as "start_ms" for call. Any other name
// is an extra. Extras are ignored, but watched: were one a misspelt "return", its
// operations would be taken for pending, and any history would pass.
//
// Start with record.go.
package record
