package view

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"io"
	"io/fs"
	"strings"
)

// MostSections is how many sections a page may have.
const MostSections = 100

// budget is the room for data, in bytes. The assets fit in the rest of 5 MB.
const budget = 4_850_000

var (
	//go:embed assets/page.html
	skeleton string
	//go:embed assets/page.css
	styles string
	//go:embed assets/*.js
	scripts embed.FS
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
	data, err := json.Marshal(document{fitted, omitted + len(sections) - len(fitted)})
	if err != nil {
		return err
	}
	style, styleHash := inline(styles)
	source, err := program()
	if err != nil {
		return err
	}
	script, scriptHash := inline(source)
	_, err = strings.NewReplacer(
		"{{style}}", style, "{{styleHash}}", styleHash,
		"{{script}}", script, "{{scriptHash}}", scriptHash,
		"{{data}}", string(data),
	).WriteString(w, skeleton)
	return err
}

// program joins the scripts. They only declare things, so their order is of no account.
func program() (string, error) {
	names, err := fs.Glob(scripts, "assets/*.js")
	if err != nil {
		return "", err
	}
	source := []byte(`"use strict";`)
	for _, name := range names {
		text, err := scripts.ReadFile(name)
		if err != nil {
			return "", err
		}
		source = append(source, text...)
	}
	return string(source) + "showPage();", nil
}

// inline returns an asset, and the hash by which the page's policy allows it.
// A browser drops carriage returns before it hashes, and Git may have added some.
func inline(asset string) (text, hash string) {
	text = strings.ReplaceAll(asset, "\r", "")
	sum := sha256.Sum256([]byte(text))
	return text, "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
