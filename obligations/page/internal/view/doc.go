// Package view holds what a page shows, cuts it to size and writes it. All of it
// reaches the page as data, which the script in assets lays out and draws.
//
// So users' text is never parsed as markup. Start at [Section]. A [Timeline] has an
// overview of the whole run (overview.go), and the operations themselves in order of
// importance (keep.go), packed so that the page can stop wherever it is full (pack.go).
package view
