package crosscheck

// A Report is what a run found.
type Report struct {
	Histories     int // that every checker was given
	Disagreements int // histories that got both verdicts
	Rows          []Row
	Examples      []*Example // the first few disagreements that differ

	// Stopped says that the context ended before every history was tried.
	Stopped bool

	compared  int // histories with two verdicts or more
	undecided int // histories with none
}

// A Row counts what one checker did.
type Row struct {
	Checker  string
	Outcomes map[Outcome]int

	// First gives, for each outcome that is no verdict, its first case and cause.
	First map[Outcome]string

	// A verdict agrees if it is unanimous or found right, and otherwise disagrees.
	// The only verdict on a history does neither.
	Agrees, Disagrees int
}

func newReport(checkers []checker) *Report {
	r := new(Report)
	for _, c := range checkers {
		r.Rows = append(r.Rows, Row{Checker: c.name, Outcomes: map[Outcome]int{}, First: map[Outcome]string{}})
	}
	return r
}

func (r *Report) add(t trial) {
	verdicts, split := t.verdicts(), t.split()
	r.Histories++
	if split {
		r.Disagreements++
	}
	if verdicts == 0 {
		r.undecided++
	} else if verdicts > 1 {
		r.compared++
	}
	for n, a := range t.answers {
		row := &r.Rows[n]
		row.Outcomes[a.outcome]++
		switch {
		case !a.outcome.isVerdict():
			if row.First[a.outcome] == "" {
				row.First[a.outcome] = t.Name + ": " + a.detail
			}
		case split && a.outcome != t.ruling.verdict:
			row.Disagrees++
		case verdicts > 1:
			row.Agrees++
		}
	}
}

// Failure says how one of qproof's own routes failed, as for want of a solver.
// It is empty if none did.
func (r *Report) Failure() string {
	for _, row := range r.Rows {
		if cause := row.First[Crashed]; cause != "" && row.Checker != commandName {
			return row.Checker + " failed on " + cause
		}
	}
	return ""
}

// Doubt says why a run with no disagreement still shows no agreement. It is
// empty if there is no such reason.
func (r *Report) Doubt() string {
	last := r.Rows[len(r.Rows)-1]
	switch {
	case r.Stopped:
		return "the run was cut short"
	case r.Histories == 0:
		return "there was no history to check"
	case r.Failure() != "":
		return "one of qproof's routes failed"
	case last.Checker == commandName && last.Outcomes[Linearizable]+last.Outcomes[NotLinearizable] == 0:
		return "the command never gave a verdict"
	case last.Checker == commandName && last.Agrees+last.Disagrees == 0:
		return "only the command decided the histories that it decided"
	case r.undecided > 0:
		return "no checker decided " + histories(r.undecided)
	case r.compared == 0:
		return "no history was decided by two checkers"
	}
	return ""
}
