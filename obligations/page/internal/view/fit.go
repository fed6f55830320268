package view

import (
	"encoding/json"
	"slices"
)

// fit returns sections cut to the budget. All but their operations may take two thirds of
// it, and sections for which that is too little are dropped from the end.
func fit(sections []Section) ([]Section, error) {
	fitted, room := []Section{}, budget
	for _, s := range sections {
		bare := s
		if s.Timeline != nil {
			s.Timeline, bare.Timeline = new(*s.Timeline), new(*s.Timeline)
			bare.Timeline.Packed = packed{}
		}
		text, err := json.Marshal(bare)
		if err != nil {
			return nil, err
		}
		if len(fitted) > 0 && room-len(text) < budget/3 {
			break
		}
		fitted, room = append(fitted, s), room-len(text)
	}
	share(fitted, room)
	return fitted, nil
}

// Shed frees the operations of sections that a page of them all has no room for.
func Shed(sections []Section) { share(sections, 2*budget) } // twice, as some sections may yet go

// share cuts the timelines of sections to room. The shortest are served first, and
// what they leave of an equal share goes to the others.
func share(sections []Section, room int) {
	var streams []*packed
	for _, s := range sections {
		if s.Timeline != nil {
			streams = append(streams, &s.Timeline.Packed)
		}
	}
	slices.SortStableFunc(streams, func(a, b *packed) int { return a.size() - b.size() })
	for served, p := range streams {
		*p = p.cut(room / (len(streams) - served))
		room -= p.size()
	}
}
