package view

// A Tone says whether news is good. The page gives each a colour and a sign.
type Tone string

// The tones.
const (
	Good Tone = "good"
	Bad  Tone = "bad"
	Open Tone = "open"
)

// A Section is the result for one queue or one package.
type Section struct {
	Name       Text      `json:"name"`
	Tone       Tone      `json:"tone"`
	Headline   Text      `json:"headline"`
	Paragraphs []Text    `json:"paragraphs,omitempty"`
	Findings   []Finding `json:"findings,omitempty"`
	Timeline   *Timeline `json:"timeline,omitempty"`
	Schedule   *Schedule `json:"schedule,omitempty"`
}

// Failure returns the Section for an input that has an error and no verdict.
func Failure(name string, err error) Section {
	return Section{Name: Short(name), Tone: Open, Headline: "error", Paragraphs: []Text{Long(err.Error())}}
}

// Say adds a paragraph below the headline.
func (s *Section) Say(text string) { s.Paragraphs = append(s.Paragraphs, Long(text)) }

// A Finding is what became of one aspect or obligation.
type Finding struct {
	Tone    Tone `json:"tone"`
	Subject Text `json:"subject"`
	Outcome Text `json:"outcome"`
}

// A Schedule is the last steps of a run, with the source that they execute.
type Schedule struct {
	Skipped int    `json:"skipped"` // steps before the first of Steps
	Steps   []Step `json:"steps"`
	Files   []File `json:"files,omitempty"`
}

// A Step is one action of a thread.
type Step struct {
	Thread int  `json:"thread"`
	Action Text `json:"action"`
	File   int  `json:"file"` // a position in Files
	Line   int  `json:"line"` // 0 if the step has no place in the source
}

// A File is some lines of a source file, by number.
type File struct {
	Name  Text         `json:"name"`
	Lines map[int]Text `json:"lines"`
}
