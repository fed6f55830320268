package view

import (
	"crypto/sha256"
	_ "embed" // for the assets
	"encoding/base64"
	"encoding/json"
	"io"
	"slices"
	"strings"
)

// MostSections is how many sections a page may have. With Texts at their
// longest, that many still leave half of the budget for operations.
const MostSections = 100

// budget is the room for data, in bytes. The assets fit in the rest of 5 MB.
const budget = 4_800_000

var (
	//go:embed assets/page.html
	skeleton string
	//go:embed assets/page.css
	styles string
	//go:embed assets/dom.js
	domScript string
	//go:embed assets/layout.js
	layoutScript string
	//go:embed assets/draw.js
	drawScript string
	//go:embed assets/timeline.js
	timelineScript string
	//go:embed assets/schedule.js
	scheduleScript string
	//go:embed assets/page.js
	pageScript string
)

type document struct {
	Sections []Section `json:"sections"`
	Omitted  int       `json:"omitted"`
}

// Write writes a page of sections, which says that some others are omitted.
func Write(w io.Writer, sections []Section, omitted int) error {
	fitted, err := fit(sections)
	if err != nil {
		return err
	}
	// Marshal escapes every <, so no data can end its element or open a comment.
	data, err := json.Marshal(document{fitted, omitted})
	if err != nil {
		return err
	}
	style, styleHash := inline(styles)
	script, scriptHash := inline(`"use strict";`, domScript, layoutScript, drawScript, timelineScript, scheduleScript, pageScript)
	_, err = strings.NewReplacer(
		"{{style}}", style, "{{styleHash}}", styleHash,
		"{{script}}", script, "{{scriptHash}}", scriptHash,
		"{{data}}", string(data),
	).WriteString(w, skeleton)
	return err
}

// inline joins assets, and gives the hash by which the page's policy allows them.
// A browser drops carriage returns before it hashes, and Git may have added some.
func inline(assets ...string) (text, hash string) {
	text = strings.ReplaceAll(strings.Join(assets, "\n"), "\r", "")
	sum := sha256.Sum256([]byte(text))
	return text, "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// fit returns sections with their timelines cut to the budget. The shortest are
// served first, and what they leave of an equal share goes to the others.
func fit(sections []Section) ([]Section, error) {
	fitted := append([]Section{}, sections...)
	var drawn []int
	for n, s := range sections {
		if s.Timeline != nil {
			bare := *s.Timeline
			bare.Ops, fitted[n].Timeline, drawn = nil, &bare, append(drawn, n)
		}
	}
	words, err := json.Marshal(fitted)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(drawn, func(a, b int) int { return len(sections[a].Timeline.Ops) - len(sections[b].Timeline.Ops) })
	room := budget - len(words)
	for served, n := range drawn {
		ops, share := sections[n].Timeline.Ops, room/(len(drawn)-served)
		kept, size := 0, 0
		for ; kept < len(ops) && size+len(ops[kept]) < share; kept++ {
			size += len(ops[kept]) + len(",")
		}
		fitted[n].Timeline.Ops, room = ops[:kept], room-size
	}
	return fitted, nil
}
