package main

import (
	"fmt"
	"strings"
)

const heading = "| Work | Verdict | qproof | Peers | Ratio | Target | Met |\n|---|---|---|---|---|---|---|\n"

// line returns r as a row of a Markdown table.
func line(r row, o outcome) string {
	word := string(o.own.verdict)
	if r.bound > 0 && o.own.verdict == linearizable {
		word = "verified"
	}
	var peers, ratios, targets []string
	for _, e := range r.peers {
		if p, ok := o.peers[e.name]; ok {
			peers = append(peers, e.name+": "+peerCell(p))
			if o.own.verdict.decided() && (p.verdict.decided() || p.stopped()) {
				ratios = append(ratios, speedCell(e.name, p, o.own))
			}
		}
	}
	if o.own.verdict.decided() && o.base.verdict.decided() {
		ratios = append(ratios, fmt.Sprintf("%.1f× the time and %.1f× the memory of `%s`", timeRatio(o.own, o.base), memoryRatio(o.own, o.base), r.base))
	}
	status := ""
	for _, t := range r.targets {
		targets, status = append(targets, t.text), judge(r.targets, o).String()
	}
	return fmt.Sprintf("| `%s` | %s | %s | %s | %s | %s | %s |\n", strings.ReplaceAll(r.name, "|", `\|`), word, cost(o.own),
		strings.Join(peers, "; "), strings.Join(ratios, "; "), strings.Join(targets, ", "), status)
}

func cost(r result) string {
	return fmt.Sprintf("%s s, %d MB", figure(r.wall.Seconds()), r.peak/megabyte)
}

func peerCell(p result) string {
	switch {
	case p.verdict.decided():
		return cost(p)
	case p.stopped():
		return fmt.Sprintf("%s at %s", p.verdict, cost(p))
	}
	return string(p.verdict)
}

func speedCell(name string, p, own result) string {
	text := fmt.Sprintf("%s× %s's speed", figure(timeRatio(p, own)), name)
	if p.stopped() {
		return "over " + text
	}
	return text
}

// figure keeps two or three digits.
func figure(x float64) string {
	places := 0
	for limit := 20.0; x < limit && places < 3; limit /= 10 {
		places++
	}
	return fmt.Sprintf("%.*f", places, x)
}
