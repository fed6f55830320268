package history

// Brief returns the Text of v, cut short if it would crowd a line of a report.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func (t *Values) Brief(v Value) string {
	const most = 40
	text, runes := t.Text(v), 0
	for at := range text {
		if runes++; runes > most {
			return text[:at] + "..."
		}
	}
	return text
}
