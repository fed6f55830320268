package export

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/qproof/qproof/obligations/internal/prose"
)

// An answer is what a solver said of a script.
type answer string

const (
	sat   answer = "sat"
	unsat answer = "unsat"
	none  answer = ""
)

// A reply is a script with its answer.
type reply struct {
	script
	answer answer
	why    string // there is none
}

func (r reply) String() string { return r.File + " is " + string(r.answer) }

// conclusions has, for each sort of manifest, the way its answers add up. One that
// reaches no verdict leaves the Result Unknown.
var conclusions = map[sort]func(*manifest, []reply, *Result) error{
	historySort: concludeHistory,
	packageSort: concludePackage,
}

// ReadAnswers turns the answers in an exported folder, NAME.smt2.out for each
// script, into a verdict. It checks no model or proof.
//
// An answer that is missing or is not plainly sat or unsat counts for nothing.
// Answers that contradict each other are an error, and so are changed scripts.
func ReadAnswers(dir string) (Result, error) {
	r := Result{Input: dir, Verdict: Unknown}
	m, err := readManifest(dir)
	if err != nil {
		return r, err
	}
	r.Input, r.Scripts, r.manifest = m.Input, len(m.Scripts), *m
	conclude, ok := conclusions[m.Sort]
	if !ok {
		return r, fmt.Errorf("%s: this qproof knows no manifest of the sort %q", filepath.Join(dir, manifestName), m.Sort)
	}
	replies := make([]reply, len(m.Scripts))
	for n, s := range m.Scripts {
		if replies[n], err = readReply(dir, s); err != nil {
			return r, err
		}
		if replies[n].answer == none {
			r.Unanswered = append(r.Unanswered, Unanswered{s.File, replies[n].why})
		}
	}
	if err := conclude(m, replies, &r); err != nil {
		return r, fmt.Errorf("%s: %w", dir, err)
	}
	if r.Verdict == Unknown && r.Reason == "" {
		r.Reason = fmt.Sprintf("there is no answer for %d of %s", len(r.Unanswered), prose.Plural(r.Scripts, "script"))
	}
	return r, nil
}

func readReply(dir string, s script) (reply, error) {
	path, r := filepath.Join(dir, s.File), reply{script: s}
	if err := checkDigest(path, s.SHA256); err != nil {
		return r, err
	}
	text, err := readAnswer(path + answerSuffix)
	if errors.Is(err, fs.ErrNotExist) {
		r.why = "it has not been run"
		return r, nil
	} else if err != nil {
		return r, err
	}
	if r.answer, r.why, err = parseAnswer(text); err != nil {
		return r, fmt.Errorf("%s: %w", path+answerSuffix, err)
	}
	if s.Expect != none && r.answer != none && r.answer != s.Expect {
		return r, fmt.Errorf("%s: the answers contradict each other: %s, but was found %s during the export", dir, r, s.Expect)
	}
	return r, nil
}

func checkDigest(path, want string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	digest := sha256.New()
	_, err = io.Copy(digest, f)
	if err = errors.Join(err, f.Close()); err == nil && hex.EncodeToString(digest.Sum(nil)) != want {
		return fmt.Errorf("%s no longer matches its digest in %s; export again", path, manifestName)
	}
	return err
}

// longestAnswer is far more bytes than a solver's one word takes.
const longestAnswer = 1 << 16

// readAnswer returns the start of a file, which PowerShell may have made UTF-16.
func readAnswer(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(f, unicode.BOMOverride(transform.Nop)), longestAnswer))
	return string(text), errors.Join(err, f.Close())
}

// parseAnswer believes only a text with nothing else in it: Z3 goes on after an
// error, and then answers for the part of the script that it understood.
func parseAnswer(text string) (a answer, why string, err error) {
	for line := range strings.Lines(text) {
		switch word := answer(strings.TrimSpace(line)); {
		case word == none:
		case word != sat && word != unsat:
			return none, fmt.Sprintf("the solver said %.80q", word), nil
		case a != none && a != word:
			return none, "", errors.New("the answers contradict each other: it says both sat and unsat")
		default:
			a = word
		}
	}
	if a == none || len(text) == longestAnswer {
		return none, "the solver gave no answer", nil
	}
	return a, "", nil
}
