package source

import (
	"regexp"
	"slices"
	"strings"
)

var word = regexp.MustCompile(`[A-Z]?[a-z]+`)

// wordsOf splits a name such as TryPushBack. It leaves out acronyms and digits.
func wordsOf(name string) []string { return word.FindAllString(name, -1) }

// hasWord reports whether name contains one of the words.
func hasWord(name string, words ...string) bool {
	return slices.ContainsFunc(wordsOf(name), func(w string) bool { return isAnyOf(w, words...) })
}

// hasPart is like hasWord, but also finds acronyms and parts of words.
func hasPart(name string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(strings.ToLower(name), part) })
}

func isAnyOf(name string, names ...string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}
