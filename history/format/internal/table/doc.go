// Package table reads and writes CSV and TSV: a header that names the columns, and a
// row for each operation.
//
// A table has often been through a spreadsheet, R or pandas, which round long
// numbers, change the decimal mark and have their own words for nothing. The reader
// refuses a cell that has lost digits or has two readings. The writer puts a guard,
// an apostrophe, before a cell that a spreadsheet would change.
//
// Start with read.go. header.go finds the header and the separator, row.go splits a
// row into cells, and cell.go gives a cell its meaning.
package table
