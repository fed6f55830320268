package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/qproof/qproof/obligations/certificate"
	"github.com/qproof/qproof/obligations/report"
)

func validateCommand() *cli.Command {
	return &cli.Command{
		Name:      "validate",
		Usage:     "re-check a certificate with the trusted core alone, and no solver",
		ArgsUsage: "HISTORY CERTIFICATE",
		Description: `CERTIFICATE is what check --json --witness printed. Either may be - for standard input.
Exit codes: 0 valid, 1 invalid, 2 bad input, 3 there is no short certificate.

Examples:
  qproof validate orders.jsonl orders.cert
  qproof check --json --witness orders.jsonl | qproof validate orders.jsonl -`,
		Flags:  append([]cli.Flag{jsonFlag()}, readingFlags()...),
		Action: validate,
	}
}

func validate(c *cli.Context) error {
	if c.NArg() != 2 {
		return errors.New("validate needs a history and a certificate; see qproof validate --help")
	}
	in, err := newReader(c)
	if err != nil {
		return err
	}
	file, name := c.Args().Get(0), c.Args().Get(1)
	var r certificate.Result
	found := make(chan certificate.Result, 1)
	failure := promptly(c.Context, 0, func() error {
		r, err := validateFiles(c, in, file, name)
		found <- r
		return err
	})
	if failure == nil {
		r = <-found
	}
	if c.Bool("json") {
		err = r.WriteJSON(os.Stdout, file, name, failure)
	} else if failure == nil {
		_, err = fmt.Println(report.Printable(file + ": " + r.String()))
	}
	if err = errors.Join(failure, err); err != nil {
		return err
	}
	return map[certificate.Verdict]status{certificate.Valid: passed, certificate.Invalid: violated, certificate.NoShortCertificate: undecided}[r.Verdict]
}

func validateFiles(c *cli.Context, in reader, file, name string) (r certificate.Result, err error) {
	queues, err := in.read(c.Context, file)
	if err != nil {
		return r, err
	}
	cert, err := readCertificate(name, file)
	if err != nil {
		return r, err
	}
	return cert.Validate(queues)
}

func readCertificate(name, file string) (*certificate.Certificate, error) {
	if name == "-" {
		return certificate.Read(os.Stdin, name, file)
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return certificate.Read(f, name, file)
}
