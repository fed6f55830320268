package main

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A manualPage is README.md or a page under docs.
type manualPage struct {
	name   string   // from the repository's root
	prose  string   // everything outside blocks
	blocks []string // indented or fenced, less those of a language other than the shell
}

func manual(t *testing.T) (pages []manualPage) {
	t.Helper()
	names, err := filepath.Glob(repository + "/docs/*.md")
	if err != nil || len(names) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	for _, name := range append(names, repository+"/README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		pages = append(pages, parsePage(strings.TrimPrefix(filepath.ToSlash(name), repository+"/"), string(text)))
	}
	return pages
}

var (
	codeBlock = regexp.MustCompile("(?m)^```(\\w*)\n((?s:.*?))^```$|^\n((?:    .*\n+)+)")
	indent    = regexp.MustCompile(`(?m)^    `)
	codeSpan  = regexp.MustCompile("`([^`]+)`")
)

func parsePage(name, text string) manualPage {
	page := manualPage{name: name, prose: codeBlock.ReplaceAllString(text, "\n")}
	for _, m := range codeBlock.FindAllStringSubmatch(text, -1) {
		if slices.Contains([]string{"", "sh", "console", "text"}, m[1]) {
			page.blocks = append(page.blocks, m[2]+indent.ReplaceAllString(m[3], ""))
		}
	}
	return page
}

// spans returns what the prose has in backquotes.
func (p manualPage) spans() (spans []string) {
	for _, m := range codeSpan.FindAllStringSubmatch(p.prose, -1) {
		spans = append(spans, strings.ReplaceAll(m[1], "\n", " "))
	}
	return spans
}

func TestManualLinks(t *testing.T) {
	var (
		link        = regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`)
		heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
		punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	)
	pages, anchors, listed := manual(t), map[string]bool{}, map[string]bool{"README.md": true}
	for _, page := range pages {
		for _, m := range heading.FindAllStringSubmatch(page.prose, -1) {
			anchors[page.name+"#"+strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-")] = true
		}
	}
	for _, page := range pages {
		for _, m := range link.FindAllStringSubmatch(page.prose, -1) {
			target := page.name
			if m[1] != "" {
				target = path.Join(path.Dir(page.name), m[1])
			}
			if _, err := os.Stat(path.Join(repository, target)); err != nil || m[2] != "" && !anchors[target+m[2]] {
				t.Errorf("%s links to %s, which does not exist", page.name, target+m[2])
			}
			listed[target] = listed[target] || page.name == "README.md"
		}
	}
	for _, page := range pages {
		if !listed[page.name] {
			t.Errorf("README.md does not link to %s", page.name)
		}
	}
}

// TestManualCitesRealCode looks up each folder, test and package.Name that is in
// backquotes. In paper.md every name is looked up, a bare one in history/witness.
func TestManualCitesRealCode(t *testing.T) {
	var (
		folder     = regexp.MustCompile(`^(cmd|encode|history|obligations|solver|testdata)/[\w/.-]+$`)
		identifier = regexp.MustCompile(`^(?:([a-z]+)\.)?([A-Za-z]\w*(?:\.\w+)?)$`)
	)
	declared, ours := map[string]bool{}, map[string]bool{}
	for _, p := range packages(t) {
		ours[p.name] = p.name != "runtime" // the manual means Go's own
		for name := range p.declared {
			declared[name], declared[p.name+"."+name] = true, true
		}
	}
	for _, page := range manual(t) {
		strict := page.name == "docs/paper.md"
		for _, span := range page.spans() {
			found := true
			switch m := identifier.FindStringSubmatch(span); {
			case folder.MatchString(span):
				_, err := os.Stat(path.Join(repository, span))
				found = err == nil
			case m == nil:
			case m[1] != "" && (strict || ours[m[1]] && m[2][0] <= 'Z'):
				found = declared[span]
			case strict && span[0] <= 'Z':
				found = declared["witness."+span]
			case strings.HasPrefix(span, "Test"):
				found = declared[span]
			}
			if !found {
				t.Errorf("%s cites %s, which does not exist", page.name, span)
			}
		}
	}
}

func TestArchitectureListsEachPublicPackage(t *testing.T) {
	pages := manual(t)
	cited := pages[slices.IndexFunc(pages, func(p manualPage) bool { return p.name == "docs/architecture.md" })].spans()
	for folder := range packages(t) {
		if !strings.Contains(folder, "/internal/") && !slices.Contains(cited, folder) {
			t.Errorf("docs/architecture.md does not mention %s", folder)
		}
	}
}
