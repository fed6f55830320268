// Package view holds what a page shows, cuts it to size and writes it. All of it
// reaches the page as JSON, which the script in assets lays out and draws.
//
// So users' text is never parsed as markup. Start at [Section]. A long history is cut to
// a viewport: the operations nearest to the violation.
package view
